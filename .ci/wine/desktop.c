// Plays the other programs of a Windows desktop, and returns the status of COMMAND.
//
//   desktop hold FILE COMMAND     runs it while FILE is open, as in a spreadsheet
//   desktop drop COMMAND          runs it without a console, as Explorer does
#include <windows.h>
#include <shellapi.h>

int main(void) {
    int count;
    WCHAR **arguments = CommandLineToArgvW(GetCommandLineW(), &count);
    BOOL holds = lstrcmpW(arguments[1], L"hold") == 0;
    if (holds) {
        CreateFileW(arguments[2], GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE, NULL, OPEN_EXISTING, 0, NULL);
    }
    STARTUPINFOW startup = {.cb = sizeof startup, .dwFlags = holds ? 0 : STARTF_USESTDHANDLES};
    PROCESS_INFORMATION process;
    DWORD flags = holds ? 0 : DETACHED_PROCESS;
    if (!CreateProcessW(NULL, arguments[count - 1], NULL, NULL, holds, flags, NULL, NULL, &startup, &process)) {
        return 99;
    }
    DWORD status;
    WaitForSingleObject(process.hProcess, INFINITE);
    GetExitCodeProcess(process.hProcess, &status);
    return status;
}
