//! The little that we use of the Win32 API.

use std::ffi::c_void;
use std::os::windows::io::RawHandle;

pub const GENERIC_READ: u32 = 0x8000_0000;
pub const GENERIC_WRITE: u32 = 0x4000_0000;
pub const DELETE: u32 = 0x1_0000;
pub const READ_CONTROL: u32 = 0x2_0000;
pub const FILE_READ_ATTRIBUTES: u32 = 0x80;
pub const SHARE_ALL: u32 = 1 | 2 | 4;
pub const CREATE_NEW: u32 = 1;
pub const OPEN_EXISTING: u32 = 3;
pub const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x200_0000;
pub const FILE_ATTRIBUTE_REPARSE_POINT: u32 = 0x400;
pub const FILE_TYPE_DISK: u32 = 1;
pub const MOVEFILE_REPLACE_EXISTING: u32 = 1;
pub const MOVEFILE_WRITE_THROUGH: u32 = 8;
pub const FILE_RENAME_INFO_EX: i32 = 22;
pub const FILE_RENAME_FLAG_REPLACE_IF_EXISTS: u32 = 1;
pub const FILE_RENAME_FLAG_POSIX_SEMANTICS: u32 = 2;
pub const DACL_SECURITY_INFORMATION: u32 = 4;
pub const ERROR_INVALID_FUNCTION: i32 = 1;
pub const ERROR_NOT_SUPPORTED: i32 = 50;
pub const ERROR_INSUFFICIENT_BUFFER: i32 = 122;

#[repr(C)]
pub struct SecurityAttributes {
    pub size: u32,
    pub descriptor: *const c_void,
    pub inherit_handle: i32,
}

/// The name runs on past the end.
#[repr(C)]
pub struct RenameInfo {
    pub flags: u32,
    pub root: RawHandle,
    pub name_bytes: u32,
    pub name: [u16; 1],
}

#[link(name = "kernel32")]
unsafe extern "system" {
    pub fn CreateFileW(
        name: *const u16,
        access: u32,
        share: u32,
        security: &SecurityAttributes,
        action: u32,
        flags: u32,
        template: RawHandle,
    ) -> RawHandle;
    pub fn DeleteFileW(name: *const u16) -> i32;
    pub fn GetFileAttributesW(name: *const u16) -> u32;
    pub fn GetFileType(file: RawHandle) -> u32;
    pub fn GetFinalPathNameByHandleW(file: RawHandle, to: *mut u16, size: u32, how: u32) -> u32;
    pub fn GetFullPathNameW(of: *const u16, size: u32, to: *mut u16, last: *mut *mut u16) -> u32;
    pub fn MoveFileExW(from: *const u16, to: *const u16, flags: u32) -> i32;
    pub fn SetFileInformationByHandle(
        file: RawHandle,
        class: i32,
        info: *const c_void,
        size: u32,
    ) -> i32;
}

#[link(name = "advapi32")]
unsafe extern "system" {
    pub fn GetKernelObjectSecurity(
        object: RawHandle,
        parts: u32,
        descriptor: *mut c_void,
        size: u32,
        needed: &mut u32,
    ) -> i32;
}
