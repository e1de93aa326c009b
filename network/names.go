package network

import (
	"path/filepath"
	"strings"

	"github.com/spikefit/spikefit/internal/textfile"
)

// A nameIndex finds populations by the names that a table gives them.
type nameIndex map[string]int

func newNameIndex(names []string) nameIndex {
	index := nameIndex{}
	for i, name := range names {
		index[name] = i
	}
	return index
}

// find returns the index of a name in any code page, or -1. It also knows a name
// behind the apostrophe that keeps a spreadsheet from running it as a formula.
func (index nameIndex) find(raw []byte) int {
	if i, ok := index[string(raw)]; ok {
		return i
	}
	found := -1
	for _, name := range textfile.Readings(string(raw)) {
		name = strings.ReplaceAll(name, "\u00a0", " ")
		if i, ok := index[name]; ok && found < 0 {
			found = i
		} else if i, ok := index[strings.TrimPrefix(name, "'")]; ok && found < 0 {
			found = i
		}
	}
	index[string(raw)] = found
	return found
}

// hasExtension reports whether path ends in ext, in any letter case and before any ".gz".
func hasExtension(path, ext string) bool {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")) == ext
}
