package bigmem

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func limit() int64 {
	var kib int64
	installed := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetPhysicallyInstalledSystemMemory")
	if ok, _, _ := installed.Call(uintptr(unsafe.Pointer(&kib))); ok == 0 {
		return 0
	}
	return kib << 10
}
