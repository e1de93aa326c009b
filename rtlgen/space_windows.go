package rtlgen

import "golang.org/x/sys/windows"

// freeSpace returns the bytes that may still be written below dir, if that is known.
func freeSpace(dir string) (bytes int64, known bool) {
	var free uint64
	path, err := windows.UTF16PtrFromString(dir)
	if err != nil || windows.GetDiskFreeSpaceEx(path, &free, nil, nil) != nil {
		return 0, false
	}
	return int64(free), true
}
