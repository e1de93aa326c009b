package table

import "bytes"

// The limits on a table.
const (
	maxLine      = 1 << 20 // bytes
	maxGridLine  = 1 << 26 // bytes in a line of a matrix
	maxColumns   = 1000
	maxCellLines = 100     // lines in a quoted cell
	maxTitle     = 1 << 18 // bytes above the first row
)

// separators lists what may stand between cells, in order of preference. A
// space stands for any run of spaces and tabs.
const separators = "\t;,| "

func isSpace(c byte) bool { return c == ' ' || c == '\t' }

// isBlank reports whether a line has only separators, or DOS's end-of-file mark.
func isBlank(line []byte) bool {
	for _, c := range line {
		if !isSpace(c) && c != ',' && c != ';' && c != 0x1a {
			return false
		}
	}
	return true
}

// commentMarks are the characters with which a comment or a Markdown fence starts.
const commentMarks = "#%/`"

func isComment(line []byte) bool {
	for i, c := range line {
		if !isSpace(c) {
			rest := line[i:]
			return c == '#' && !isSheetError(rest) || c == '%' ||
				c == '/' && bytes.HasPrefix(rest, []byte("//")) || c == '`' && bytes.HasPrefix(rest, []byte("```"))
		}
	}
	return false
}

// isRule reports whether a line is one that Markdown or a database's shell draws
// between rows.
func isRule(line []byte) bool {
	for _, c := range line {
		if c != '-' && c != '=' && c != '|' && c != '+' && c != ':' && !isSpace(c) {
			return false
		}
	}
	return bytes.Contains(line, []byte("--")) || bytes.Contains(line, []byte("==")) || line[0] == '|'
}

func hasRemarkMark(cell []byte) bool {
	for _, c := range cell {
		if c == '#' || c == '/' {
			return true
		}
	}
	return false
}

// remarkAt returns where the first remark in a line may start, or -1.
func remarkAt(line []byte) int {
	at := bytes.IndexByte(line, '#')
	if slash := bytes.IndexByte(line, '/'); slash >= 0 && (at < 0 || slash < at) && bytes.HasPrefix(line[slash:], []byte("//")) {
		at = slash
	}
	if at <= 0 || isSheetError(line[at:]) {
		return -1
	}
	return at
}

// isSheetError recognises the errors that spreadsheets write into cells, so that
// a row which starts with one is not dropped as a comment.
func isSheetError(text []byte) bool {
	for _, e := range []string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"} {
		if bytes.HasPrefix(text, []byte(e)) {
			return true
		}
	}
	return false
}

// split appends the cells of a line to dst, without quotes, surrounding spaces
// or empty cells at the end. open reports that the line ends inside quotes.
func split(dst [][]byte, line []byte, sep byte) (cells [][]byte, open bool) {
	for len(line) > 0 {
		if line[0] == ' ' || line[0] == '\t' && sep != '\t' {
			line = line[1:]
			continue
		}
		var quoted []byte
		if line[0] == '"' {
			var closed bool
			if quoted, line, closed = unquote(line); !closed {
				return dst, true
			}
		}
		end := cellEnd(line, sep)
		cell := line[:end]
		for len(cell) > 0 && isSpace(cell[len(cell)-1]) {
			cell = cell[:len(cell)-1]
		}
		if quoted != nil {
			cell = append(bytes.TrimSpace(quoted), cell...)
		}
		dst, line = append(dst, cell), line[min(end+1, len(line)):]
	}
	for len(dst) > 0 && len(dst[len(dst)-1]) == 0 {
		dst = dst[:len(dst)-1]
	}
	return dst, false
}

func cellEnd(line []byte, sep byte) int {
	for i, c := range line {
		if c == sep || c == '\t' && sep == ' ' {
			return i
		}
	}
	return len(line)
}

// unquote returns a copy of the quoted text at the start of line, and the rest.
func unquote(line []byte) (text, rest []byte, closed bool) {
	for i := 1; i < len(line); i++ {
		if line[i] == '"' {
			if i++; i == len(line) || line[i] != '"' {
				return text, line[i:], true
			}
		}
		text = append(text, line[i])
	}
	return nil, nil, false
}
