package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A Library is a set of built-in YAML documents, which stand in for files.
type Library struct {
	Files fs.FS
	Dir   string
	What  string // what messages call one, such as "preset"
}

// Names returns the documents' names, sorted.
func (l Library) Names() []string {
	names, _ := fs.Glob(l.Files, path.Join(l.Dir, "*.yaml"))
	for i, name := range names {
		names[i] = Stem(name)
	}
	slices.Sort(names)
	return names
}

// Text returns the text of a built-in document.
func (l Library) Text(name string) ([]byte, bool) {
	data, err := fs.ReadFile(l.Files, l.Dir+"/"+name+".yaml")
	return data, err == nil
}

// Read parses the built-in document of that name, or else the file at that path,
// which is relative to dir. If there is no such file, the name may be spelt
// otherwise, as in "FPGA" or "fpga_crossbar".
func (l Library) Read(nameOrPath, dir string) (*Node, error) {
	if data, ok := l.Text(nameOrPath); ok {
		return Parse(nameOrPath, data)
	}
	file := Resolve(dir, nameOrPath)
	if _, err := os.Stat(file); errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(nameOrPath, `./\`) {
		if name, ok := find(nameOrPath, l.Names()); ok {
			return l.Read(name, dir)
		}
		return nil, fmt.Errorf("%q is neither a file nor a %s; %s", nameOrPath, l.What, Hint(nameOrPath, l.Names()))
	}
	return ReadFile(file)
}

// Resolve returns the path that a document in dir means by name. If no such file
// exists, it tries the name as Windows (backslashes) and macOS (separate accents) write it.
func Resolve(dir, name string) string {
	var first string
	for i, spelling := range []string{name, strings.ReplaceAll(name, `\`, "/"), norm.NFD.String(name)} {
		if dir != "" && !filepath.IsAbs(spelling) {
			spelling = filepath.Join(dir, spelling)
		}
		if _, err := os.Stat(spelling); err == nil {
			return spelling
		}
		if i == 0 {
			first = spelling
		}
	}
	return first
}

// Stem returns a file's name without its folder and extension.
func Stem(file string) string {
	base := strings.ToValidUTF8(filepath.Base(file), "?")
	return strings.TrimSuffix(base, filepath.Ext(base))
}

// CheckVersion refuses a document whose "version" is given and is not 1. It
// comes before Decode, to which a later version would look like unknown keys.
func CheckVersion(root *Node) error {
	if n := root.Get("version"); n != nil && n.Kind == Scalar {
		if v, err := parseWhole(n.Text, ""); err != nil || v != 1 {
			return n.Errorf("this spikefit reads version 1, not %.40q", n.Text)
		}
	}
	return nil
}
