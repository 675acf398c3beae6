@echo off
rem Runs the command line from a checkout, and builds it first if it is missing.
setlocal
set "built=%~dp0fletcher-examples\target\launcher\fletcher\fletcher\bin\fletcher.cmd"
if not exist "%built%" call mvn --batch-mode --quiet -f "%~dp0pom.xml" -Dlauncher --projects fletcher-examples --also-make package 1>&2
if not exist "%built%" exit /b 2
"%built%" %*
