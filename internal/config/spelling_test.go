package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
)

type spelt struct {
	Description string  `key:"description"`
	File        string  `key:"file"`
	DelayBits   int     `key:"delay_bits"`
	Count       int     `key:"count"`
	On          bool    `key:"on"`
	Reset       string  `key:"reset" enum:"subtract-late"`
	Outer       outer   `key:"outer"`
	List        []outer `key:"list"`
	Group       group   `key:"group"`
}

type outer struct {
	Inner inner `key:"inner"`
	Size  int   `key:"size"`
}

func decodeSpelt(name, text string) (s spelt, err error) {
	root, err := Parse(name, []byte(text))
	if err == nil {
		err = Decode(root, &s)
	}
	return s, err
}

func TestSpellingsWithOneMeaning(t *testing.T) {
	const nested = "outer: {size: 1, inner: {value: 2, kind: rows}}"
	for _, c := range []struct{ file, text, plain string }{
		{"a.yaml", "outer.size: 1\nouter.inner.value: 2\nOuter.Inner.Kind: rows", nested},
		{"a.yaml", "outer.inner.kind: rows\nouter: {size: 1, inner.value: 2}", nested},
		{"a.yaml", "outer: {inner: {value: 2}, size: 1}\nouter.inner: {kind: rows}", nested},
		{"a.json", `{"outer.size": 1.0, "outer.inner": {"value": 2, "kind": "rows"}}`, nested},
		{"a.toml", "'outer.size' = 1\n[outer.inner]\nvalue = 2\nkind = 'rows'", nested},
		{"a.yaml", "list: [{inner.value: 2}]", "list: [{inner: {value: 2}}]"},
		{"a.yaml", "delay-bits: 4 bits", "delay_bits: 4"},
		{"a.yaml", "Delay Bits: 4-bit", "delay_bits: 4"},
		{"a.yaml", "reset: Subtract_Late\non: 1", "reset: subtract-late\non: true"},
		{"a.yaml", "description:\nlist:\nouter:\n  # size: 1\ncount: 1", "count: 1"},
		{"a.json", `{"description": null, "count": 1}`, "count: 1"},
	} {
		want, err := decodeSpelt("plain.yaml", c.plain)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := decodeSpelt(c.file, c.text); err != nil || !cmp.Equal(got, want) {
			t.Errorf("%s: %v %s", c.text, err, cmp.Diff(want, got))
		}
	}
}

func TestSpellingsWithTwoMeanings(t *testing.T) {
	for text, want := range map[string]string{
		"outer: {size: 1}\nouter.size: 2":                  ":2: outer.size: given twice, first on line 1",
		"outer.inner.value: 1\nouter: {inner: {value: 2}}": ":2: outer.inner.value: given twice, first on line 1",
		"count: 1\ncount.more: 2":                          ":2: count: given twice, first on line 1",
		"delay_bits: 1\ndelay-bits: 2":                     ":2: delay_bits: given twice, first on line 1",
		"on: true\nouter.szie: 2":                          `:2: outer.szie: unknown key; did you mean "size"?`,
		"count:":                                           "count: has no value",
		"file:":                                            "file: has no value",
		"group:":                                           "group: has no value",
		"group: {name: }":                                  "group.name: has no value",
		"count: 4 bits":                                    "count: ",
		"delay_bits: 4.5 bits":                             "delay_bits: ",
	} {
		if _, err := decodeSpelt("a.yaml", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestAFileComesBeforeAnotherSpellingOfABuiltIn(t *testing.T) {
	library := Library{Files: fstest.MapFS{"in/my-chip.yaml": {Data: []byte("a: 1")}}, Dir: "in"}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "MY-CHIP"), []byte("a: 2"), 0o666); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"My_Chip": "my-chip", "MY-CHIP": filepath.Join(dir, "MY-CHIP")} {
		if root, err := library.Read(name, dir); err != nil || root.File != want {
			t.Errorf("%s: read %+v with error %v, want %s", name, root, err, want)
		}
	}
}
