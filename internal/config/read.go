package config

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/spikefit/spikefit/internal/textfile"
)

// The limits on a document.
const (
	maxBytes = 8 << 20
	maxDepth = 32
	maxNodes = 2_000_000 // with aliases expanded
	maxKeys  = 1000      // in one map
	maxText  = 64 << 10  // bytes in a value
	maxKey   = 100       // bytes in a key
)

// ReadFile parses the document in a file.
func ReadFile(path string) (*Node, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, textfile.PathError(path, err)
	}
	defer f.Close()
	return read(path, f)
}

// Parse parses a document whose root is a map. It is JSON or TOML if name ends
// so, and otherwise YAML.
func Parse(name string, data []byte) (*Node, error) {
	return read(name, bytes.NewReader(data))
}

func read(name string, r io.Reader) (*Node, error) {
	r, err := textfile.NewReader(r)
	if err != nil {
		return nil, textfile.PathError(name, err)
	}
	data, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if err != nil {
		return nil, textfile.PathError(name, err)
	}
	root := &Node{File: name}
	if len(data) > maxBytes {
		return nil, root.Errorf("larger than the limit of %d MiB; put long lists in table files", maxBytes>>20)
	}
	b := new(builder)
	switch filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")) {
	case ".json":
		err = b.json(root, clean(data))
	case ".toml":
		err = b.toml(root, clean(data))
	default:
		err = b.yaml(root, clean(data))
	}
	switch {
	case err != nil:
		return nil, err
	case root.Kind == Null, root.Kind == Map && len(root.Items) == 0:
		return nil, root.Errorf("the file is empty")
	case root.Kind != Map:
		return nil, root.Errorf("expected keys with values, such as \"version: 1\"")
	}
	if err := nest(root); err != nil {
		return nil, err
	}
	return root, nil
}

// clean returns UTF-8 with plain spaces and line ends. A byte that is not UTF-8
// becomes U+FFFD, which is harmless in a comment and refused in a value. The
// exceptions are µ and the no-break space, on which the Windows code pages agree.
func clean(data []byte) []byte {
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	out := make([]byte, 0, len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 && (data[0] == 0xb5 || data[0] == 0xa0) {
			r = rune(data[0])
		}
		switch r {
		case '\r':
			r = '\n'
		case '\u00a0', '\u202f':
			r = ' '
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	return out
}

// A builder grows a tree within the limits.
type builder struct{ nodes int }

// add appends a new node to a List, or to a Map under key.
func (b *builder) add(parent *Node, key string, line int) (*Node, error) {
	n := &Node{File: parent.File, Line: line}
	if len(key) > maxKey {
		return nil, n.Errorf("a key is longer than the limit of %d bytes", maxKey)
	}
	if parent.Kind == List {
		n.Path = fmt.Sprintf("%s[%d]", parent.Path, len(parent.Items))
	} else {
		n.Key = foldKey(key)
		n.Path = Join(parent.Path, n.Key)
	}
	// A long path counts as several nodes, so that the limit bounds memory.
	b.nodes += 1 + len(n.Path)/64
	switch first := parent.Get(n.Key); {
	case first != nil:
		return nil, n.twice(first)
	case b.nodes > maxNodes:
		return nil, n.Errorf("with aliases expanded, the file exceeds the limit of %d values", maxNodes)
	case strings.Count(n.Path, ".")+strings.Count(n.Path, "[") >= maxDepth:
		return nil, n.Errorf("nested deeper than the limit of %d levels", maxDepth)
	case parent.Kind == Map && len(parent.Items) == maxKeys:
		return nil, n.Errorf("more keys in one place than the limit of %d", maxKeys)
	}
	parent.Items = append(parent.Items, n)
	return n, nil
}

func foldKey(key string) string {
	if key = fold(key); key == "" {
		return `""`
	}
	return key
}

func (n *Node) setText(text string) error {
	switch {
	case len(text) > maxText:
		return n.Errorf("longer than the limit of %d bytes", maxText)
	case strings.Contains(text, "\ufffd"):
		return n.Errorf("%q is in an unknown encoding; save the file as UTF-8", text)
	}
	n.Kind, n.Text = Scalar, norm.NFC.String(strings.TrimSpace(text))
	return nil
}

// A lineCounter turns byte offsets into line numbers, quickly if they rise.
type lineCounter struct {
	data         []byte
	offset, line int
}

func (c *lineCounter) at(offset int) int {
	offset = min(offset, len(c.data))
	if offset < c.offset {
		c.offset, c.line = 0, 0
	}
	c.line += bytes.Count(c.data[c.offset:offset], []byte("\n"))
	c.offset = offset
	return c.line + 1
}
