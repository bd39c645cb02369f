@echo off
rem Starts EDPS Drive by a double click. run.py keeps its own errors on the screen.
setlocal
set "python=py -3"
%python% -c "" >nul 2>&1
if not errorlevel 1 goto found
set "python=python"
%python% -c "" >nul 2>&1
if not errorlevel 1 goto found
echo EDPS Drive needs Python 3.11 or newer, and none was found.
echo Install it from python.org, then double-click this file again.
pause
exit /b 1

:found
%python% "%~dp0run.py" %*
exit /b %errorlevel%
