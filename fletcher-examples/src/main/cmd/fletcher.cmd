@echo off
rem Starts the command line on the jars in ..\lib. JAVA_HOME picks the runtime.
setlocal
set "runtime=java"
if defined JAVA_HOME set "runtime=%JAVA_HOME%\bin\java"
"%runtime%" -cp "%~dp0..\lib\*" fletcher.examples.launch.Launcher run "%~dp0..\lib" %*
exit /b %errorlevel%
