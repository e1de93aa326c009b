package textfile

import "bytes"

// ScanLines is a [bufio.SplitFunc] that splits at LF, CRLF and CR.
func ScanLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, c := range data[:min(len(data), 16)] { // for a short line, a call costs more than a loop
		if c == '\n' {
			return i + 1, data[:i], nil
		} else if c == '\r' {
			break
		}
	}
	for start := 0; start < len(data); start += 256 {
		// Short windows keep the search for LF from running on in a file that has none.
		window := data[start:min(start+256, len(data))]
		end := bytes.IndexByte(window, '\n')
		if end >= 0 {
			window = window[:end]
		}
		if cr := bytes.IndexByte(window, '\r'); cr >= 0 {
			end = cr
		}
		if end < 0 {
			continue
		}
		switch end += start; {
		case data[end] == '\r' && end+1 == len(data) && !atEOF:
			return 0, nil, nil
		case bytes.HasPrefix(data[end:], []byte("\r\n")):
			return end + 2, data[:end], nil
		}
		return end + 1, data[:end], nil
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}
