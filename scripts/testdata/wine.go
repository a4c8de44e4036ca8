//go:build windows

package main

import _ "unsafe" // for go:linkname

// scripts/try-windows adds this file to the command. Wine 8.0 lacks the call with which
// os.RemoveAll deletes a file, and answers with an error that Go does not expect.
// This makes Go use the older call, as it does on a FAT disk or on Windows before 2016.
//
//go:linkname useOlderDelete internal/syscall/windows.TestDeleteatFallback
var useOlderDelete bool

func init() { useOlderDelete = true }
