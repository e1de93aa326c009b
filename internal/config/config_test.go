package config

import (
	"fmt"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"
	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"
)

type document struct {
	Step   float64 `key:"dt" unit:"ms"`
	On     bool    `key:"on"`
	Seed   uint64  `key:"seed"`
	Inner  inner   `key:"inner" unit:"pF"`
	Groups []group `key:"groups"`
}

type inner struct {
	Value float64 `key:"value"`
	Kind  string  `key:"kind" enum:"rows,pA"`
}

type group struct {
	Name string `key:"name" need:"true"`
	Size int32  `key:"size"`
}

const (
	asYAML = "dt: 100 µs # note\non: yes\ninner: {value: 0.25nF, kind: PA}\ngroups:\n  - {name: NO, size: 1e3}\n  - name: 007\n    Size: 010\n"
	asJSON = `{"$schema": "x", "dt": 0.1, "on": true, "inner": {"value": "0.25 nF", "kind": "pA"},` + "\n\t" +
		`"groups": [{"name": "N\u004f", "size": 1e3}, {"name": "007", "size": 10}]}`
	asTOML = "dt = 1e-1\non = true\ninner.value = 250\ninner.kind = 'pA'\n[[groups]]\nname = 'NO'\nsize = 1_000\n[[groups]]\nname = '007'\nsize = 0xa\n"
)

func decodeText(name, text string) (d document, err error) {
	root, err := Parse(name, []byte(text))
	if err == nil {
		err = Decode(root, &d)
	}
	return d, err
}

func TestFormsOfOneDocument(t *testing.T) {
	utf16, err := textunicode.UTF16(textunicode.LittleEndian, textunicode.UseBOM).NewEncoder().String(asYAML)
	if err != nil {
		t.Fatal(err)
	}
	want := document{Step: 0.1, On: true, Inner: inner{250, "pA"}, Groups: []group{{"NO", 1000}, {"007", 10}}}
	for name, text := range map[string]string{
		"plain.yaml": asYAML, "plain.JSON": asJSON, "plain.toml": asTOML, "utf16.yaml": utf16,
		"bom.json":    "\ufeff" + asJSON,
		"crlf.toml":   "\ufeff" + strings.ReplaceAll(asTOML, "\n", "\r\n"),
		"cr.yaml":     strings.ReplaceAll(asYAML, "\n", "\r"),
		"cp1252.yaml": strings.NewReplacer("µ", "\xb5", "note", "caf\xe9").Replace(asYAML),
		"marker.yaml": "---\n" + asYAML + "---\n",
		"merge.yaml":  "dt: 0.1\non: on\ninner: {value: 250, kind: pA}\ngroups: [&g {name: NO, size: 1000}, {size: 10, <<: *g, name: '007'}]",
	} {
		if got, err := decodeText(name, text); err != nil || !cmp.Equal(got, want) {
			t.Errorf("%s: %v %s", name, err, cmp.Diff(want, got))
		}
	}
}

func aliasBomb() string {
	text := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		text += fmt.Sprintf("a%d: &a%d [%sx]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9))
	}
	return text
}

func TestErrorsNameThePlace(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{"typo.yaml", "dt: 1\ninner:\n  vaule: 1", `:3: inner.vaule: unknown key; did you mean "value"?`},
		{"typo.json", "{\n\"groups\": [\n{\"name\": \"a\",\n\"sise\": 1}]}", `:4: groups[0].sise: unknown key; did you mean "size"?`},
		{"typo.toml", "dt = 1\n\n[[groups]]\nnme = 'a'", `:4: groups[0].nme: unknown key; did you mean "name"?`},
		{"far.yaml", "temperature: 1", "choose from dt, on, seed, inner, groups"},
		{"twice.yaml", "dt: 1\nDT: 2", ":2: dt: given twice, first on line 1"},
		{"twice.json", "{\"dt\": 1,\n\"dt\": 2}", ":2: dt: given twice, first on line 1"},
		{"twice.toml", "[inner]\nvalue = 1\n[inner]\nkind = 'rows'", ":3: inner: given twice, first on line 1"},
		{"missing.json", "{\"groups\": [\n\n{\"size\": 1}]}", `:3: groups[0]: the key "name" is missing`},
		{"enum.yaml", "inner: {kind: row}", `inner.kind: unknown value "row"; did you mean "rows"?`},
		{"fraction.yaml", "groups: [{name: a, size: 1.5}]", "not a whole number"},
		{"large.yaml", "groups: [{name: a, size: 3e9}]", "groups[0].size: the number is too large"},
		{"negative.yaml", "seed: -1", "seed: -1 is negative"},
		{"null.yaml", "dt:", ":1: dt: has no value"},
		{"list.yaml", "dt: [1]", "expected a single value"},
		{"colon.yaml", "inner: {value:1}", "needs a space after the colon"},
		{"tab.yaml", "inner:\n\tvalue: 1", ":2: not valid YAML: the line is indented with a tab"},
		{"two.yaml", "dt: 1\n---\ndt: 2", "a second document"},
		{"syntax.json", "{\n\"dt\": 1,\n}", ":3: not valid JSON"},
		{"syntax.toml", "on = true\n\ndt = 1 ms\n", ":3: not valid TOML"},
		{"page.yaml", "groups: [{name: caf\xe9}]", "save the file as UTF-8"},
		{"empty.yaml", "# nothing\n", "the file is empty"},
		{"deep.json", `{"a":` + strings.Repeat("[", 100) + strings.Repeat("]", 100) + "}", "nested deeper"},
		{"deep.toml", "a = " + strings.Repeat("[", 1e6), ""},
		{"deep.yaml", "a: " + strings.Repeat("[", 1e5), ""},
		{"cycle.yaml", "a: &a [*a]", "nested deeper"},
		{"merge.yaml", "a: &a {<<: *a}", "merges exceed the limit"},
		{"bomb.yaml", aliasBomb(), "with aliases expanded"},
		{"huge.yaml", strings.Repeat("#", maxBytes+1), "larger than the limit"},
	} {
		_, err := decodeText(c.file, c.text)
		if err == nil || !strings.HasPrefix(err.Error(), c.file) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %.200v, want %q", c.file, err, c.want)
		}
	}
}

func TestLocate(t *testing.T) {
	root, err := Parse("a.yaml", []byte(asYAML))
	if err != nil {
		t.Fatal(err)
	}
	for key, want := range map[string]string{
		"groups[1].size":  "a.yaml:7: groups[1].size: bad",
		"groups[1].other": "a.yaml:6: groups[1].other: bad",
		"seed":            "a.yaml: seed: bad",
	} {
		if got := root.Locate(Errorf(key, "bad")).Error(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWritersRoundTrip(t *testing.T) {
	names := rapid.Map(rapid.StringOfN(rapid.RuneFrom([]rune(" \"'\\#:-"), unicode.Letter, unicode.Digit), 0, 20, -1),
		func(s string) string { return norm.NFC.String(strings.TrimSpace(s)) })
	rapid.Check(t, func(t *rapid.T) {
		want := document{
			Step: rapid.Float64().Draw(t, "dt"), On: rapid.Bool().Draw(t, "on"), Seed: rapid.Uint64().Draw(t, "seed"),
			Inner:  inner{rapid.Float64().Draw(t, "value"), "rows"},
			Groups: []group{{names.Draw(t, "name"), rapid.Int32().Draw(t, "size")}},
		}
		data, err := JSON(want)
		if err != nil {
			t.Fatal(err)
		}
		for name, text := range map[string][]byte{"a.json": data, "a.yaml": YAML(want)} {
			if got, err := decodeText(name, string(text)); err != nil || !cmp.Equal(got, want) {
				t.Fatalf("%s\n%v %s", text, err, cmp.Diff(want, got))
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{asYAML, asJSON, asTOML, "a: &a {b: [1]}\nc: {<<: [*a]}", "inner.value=1nF,dt=2"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, name := range []string{"a.yaml", "a.json", "a.toml"} {
			if _, err := decodeText(name, text); err != nil && !strings.HasPrefix(err.Error(), name) {
				t.Fatalf("the error does not name %s: %v", name, err)
			}
		}
		if root, err := ParseSettings("--set", []string{text}); err == nil {
			_ = Decode(root, new(document))
		}
	})
}
