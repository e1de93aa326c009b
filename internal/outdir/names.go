package outdir

import (
	"fmt"
	"hash/crc32"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Cell returns s as one field of a comma-separated file. Text that a
// spreadsheet would run as a formula gets a leading apostrophe; numbers are
// left alone.
func Cell(s string) string {
	if isFormula(s) {
		s = "'" + s
	}
	if strings.ContainsAny(s, ",;\"\r\n\t") || strings.IndexAny(s, "#%/`") == 0 || s != strings.TrimSpace(s) {
		return `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return s
}

func isFormula(s string) bool {
	s = strings.TrimSpace(s)
	if s == "" || !strings.Contains("=+-@", s[:1]) {
		return false
	}
	x, err := strconv.ParseFloat(s, 64)
	return err != nil || math.IsInf(x, 0)
}

// Row returns one line of a comma-separated file, with each field escaped by
// Cell.
func Row(fields ...string) string {
	cells := make([]string, len(fields))
	for i, f := range fields {
		cells[i] = Cell(f)
	}
	return strings.Join(cells, ",") + "\n"
}

var (
	identifier   = regexp.MustCompile(`^[A-Za-z](_?[A-Za-z0-9])*$`)
	alphanumeric = regexp.MustCompile(`[A-Za-z0-9]+`)
)

const maxIdentifier = 48

// Identifier returns a form of name that is safe as part of a file name and of
// an identifier in C, Verilog, VHDL, Make and the shell: an ASCII letter, then
// letters, digits and single underscores. A name that had to change ends in its
// checksum, so that different names stay different. The caller adds a prefix
// against keywords, and keeps apart names that differ only in case.
func Identifier(name string) string {
	if len(name) <= maxIdentifier && identifier.MatchString(name) {
		return name
	}
	id := strings.Join(alphanumeric.FindAllString(name, -1), "_")
	if id == "" || id[0] <= '9' {
		id = "n" + id
	}
	id = strings.TrimSuffix(id[:min(len(id), maxIdentifier-9)], "_")
	return fmt.Sprintf("%s_%08x", id, crc32.ChecksumIEEE([]byte(name)))
}

// Printable replaces line ends, terminal escapes and other characters that do
// not print, so that s stays text on one line.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, s)
}
