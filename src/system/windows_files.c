// Files on Windows. Only the calls for wide characters reach every name.
#include "system.h"

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <string.h>
#include <wchar.h>
#include <windows.h>

// A virus scanner or an indexer often holds a file for a moment, and so does a rename. A call that
// finds the file held is therefore tried many times.
enum { ATTEMPTS = 20, PAUSE_MS = 50 };

enum { SHARE_ALL = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE };

typedef struct {
  wchar_t text[TWS_PATH_SIZE];
} wide_path;

// The system's words for the latest error.
static const char *last_error(void) {
  static _Thread_local char text[512];
  wchar_t words[128] = L"the system gave no reason";
  DWORD length = FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, NULL,
                                GetLastError(), 0, words, ARRAYSIZE(words), NULL);
  while (length > 0 && wcschr(L".\r\n", words[length - 1]))
    words[--length] = 0;
  WideCharToMultiByte(CP_UTF8, 0, words, -1, text, sizeof text, NULL, NULL);
  return text;
}

static bool is_held(void) {
  return GetLastError() == ERROR_SHARING_VIOLATION || GetLastError() == ERROR_ACCESS_DENIED;
}

// After a failure, waits and tells whether to try again.
static bool may_try_again(int32_t attempt) {
  if (!is_held() || attempt == ATTEMPTS) return false;
  Sleep(PAUSE_MS);
  return true;
}

// Makes the full path, with the prefix that lifts the limit of 260 characters. The name must be
// valid UTF-8.
static bool widen(const char *path, wide_path *wide) {
  wide_path given, full;
  const DWORD room = TWS_PATH_SIZE - 64; // the rest is for a prefix, and a temporary name
  if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, given.text, (int)room))
    return false;
  const DWORD length = GetFullPathNameW(given.text, room, full.text, NULL);
  if (length >= room) SetLastError(ERROR_FILENAME_EXCED_RANGE);
  if (length == 0 || length >= room) return false;
  const bool is_remote = wcsncmp(full.text, L"\\\\", 2) == 0,
             has_prefix = is_remote && wcschr(L"?.", full.text[2]) && full.text[3] == L'\\';
  wcscpy(wide->text, has_prefix ? L"" : is_remote ? L"\\\\?\\UNC" : L"\\\\?\\");
  wcscat(wide->text, full.text + (is_remote && !has_prefix));
  return true;
}

// This also opens a folder, so that is_regular can tell what it is.
static HANDLE open_existing(const wide_path *path, DWORD access) {
  return CreateFileW(path->text, access, SHARE_ALL, NULL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS,
                     NULL);
}

// Such as NUL or COM1, which must not be opened.
static bool is_device(const wide_path *path) {
  return wcsncmp(path->text, L"\\\\.\\", 4) == 0;
}

static bool is_regular(HANDLE file, BY_HANDLE_FILE_INFORMATION *facts) {
  return GetFileType(file) == FILE_TYPE_DISK && GetFileInformationByHandle(file, facts) &&
         !(facts->dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY);
}

const char *tws_open_regular_file(const char *path, FILE **file, int64_t *size) {
  wide_path wide;
  BY_HANDLE_FILE_INFORMATION facts;
  if (!widen(path, &wide)) return last_error();
  if (is_device(&wide)) return "it is not a regular file";
  HANDLE handle = open_existing(&wide, GENERIC_READ);
  for (int32_t attempt = 1; handle == INVALID_HANDLE_VALUE && may_try_again(attempt); attempt++)
    handle = open_existing(&wide, GENERIC_READ);
  if (handle == INVALID_HANDLE_VALUE) return last_error();
  if (!is_regular(handle, &facts)) {
    CloseHandle(handle);
    return "it is not a regular file";
  }
  *size = (int64_t)facts.nFileSizeHigh << 32 | facts.nFileSizeLow;
  const int descriptor = _open_osfhandle((intptr_t)handle, _O_RDONLY | _O_BINARY);
  *file = descriptor < 0 ? NULL : _fdopen(descriptor, "rb");
  if (*file) return NULL;
  if (descriptor < 0)
    CloseHandle(handle);
  else
    _close(descriptor);
  return "too many files are open";
}

// Follows any link to the file that must be replaced. Returns why that file must stay, or NULL.
static const char *find_target(wide_path *target) {
  if (is_device(target)) return "it is not a regular file";
  HANDLE old = open_existing(target, 0);
  if (old == INVALID_HANDLE_VALUE) return NULL;
  BY_HANDLE_FILE_INFORMATION facts;
  wide_path linked;
  const bool regular = is_regular(old, &facts);
  const DWORD room = TWS_PATH_SIZE - 32,
              length = regular ? GetFinalPathNameByHandleW(old, linked.text, room, 0) : 0;
  CloseHandle(old);
  if (length > 0 && length < room) *target = linked;
  return !regular                                           ? "it is not a regular file"
         : facts.dwFileAttributes & FILE_ATTRIBUTE_READONLY ? "it is read-only"
                                                            : NULL;
}

// The new file gets the target's permissions, if the target exists.
static HANDLE create_beside(const wide_path *target, wide_path *temporary) {
  DWORD permissions[1024], needed;
  SECURITY_ATTRIBUTES security = {sizeof security, NULL, FALSE};
  if (GetFileSecurityW(target->text, DACL_SECURITY_INFORMATION, permissions, sizeof permissions,
                       &needed))
    security.lpSecurityDescriptor = permissions;
  for (int32_t attempt = 0;; attempt++) {
    // A short name, since the target's may be as long as a name can be.
    *temporary = *target;
    swprintf(wcsrchr(temporary->text, L'\\') + 1, 32, L"tws-%lu-%d.part", GetCurrentProcessId(),
             attempt);
    HANDLE file = CreateFileW(temporary->text, GENERIC_WRITE, 0, &security, CREATE_NEW,
                              FILE_ATTRIBUTE_NORMAL, NULL);
    if (file != INVALID_HANDLE_VALUE || GetLastError() != ERROR_FILE_EXISTS) return file;
  }
}

static bool write_all(HANDLE file, tws_file_part part) {
  DWORD written = 0;
  for (size_t done = 0; done < part.size; done += written) {
    const size_t left = part.size - done;
    if (!WriteFile(file, (const char *)part.bytes + done, (DWORD)(left < 1 << 30 ? left : 1 << 30),
                   &written, NULL))
      return false;
  }
  return true;
}

static bool rename_over(const wide_path *temporary, const wide_path *target) {
  for (int32_t attempt = 1;; attempt++) {
    if (MoveFileExW(temporary->text, target->text,
                    MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH))
      return true;
    if (!may_try_again(attempt)) return false;
  }
}

const char *tws_replace_file(const char *path, const tws_file_part *parts, int32_t count) {
  wide_path target, temporary;
  if (!widen(path, &target)) return last_error();
  const char *failure = find_target(&target);
  if (failure) return failure;
  HANDLE file = create_beside(&target, &temporary);
  if (file == INVALID_HANDLE_VALUE) return last_error();
  bool written = true;
  for (int32_t i = 0; i < count && written; i++)
    written = write_all(file, parts[i]);
  if (!written || !FlushFileBuffers(file)) failure = last_error();
  CloseHandle(file);
  if (!failure && !rename_over(&temporary, &target))
    failure = is_held() ? "another program has it open, or you may not replace it" : last_error();
  if (failure) DeleteFileW(temporary.text);
  return failure;
}

void tws_make_folders(const char *path) {
  wide_path wide;
  if (!widen(path, &wide)) return;
  for (wchar_t *slash = wcschr(wide.text, L'\\'); slash; slash = wcschr(slash + 1, L'\\')) {
    *slash = 0;
    CreateDirectoryW(wide.text, NULL);
    *slash = L'\\';
  }
  CreateDirectoryW(wide.text, NULL);
}

bool tws_cache_home(char path[TWS_PATH_SIZE]) {
  return tws_environment("LOCALAPPDATA", path) && *path;
}

#endif
