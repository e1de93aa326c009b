package compat

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A shape has the keys of some outputs, by the place where they stand.
type shape map[string][]string

// addJSON adds the keys of a value, each both bare and as key:type.
func (s shape) addJSON(place string, value any) {
	switch value := value.(type) {
	case []any:
		for _, element := range value {
			s.addJSON(place+"[]", element)
		}
	case map[string]any:
		for key, member := range value {
			s[place] = append(s[place], key, key+":"+jsonType(member))
			s.addJSON(place+"."+key, member)
		}
	}
}

func jsonType(value any) string {
	switch value.(type) {
	case bool:
		return "bool"
	case float64:
		return "number"
	case string:
		return "string"
	case []any:
		return "array"
	case map[string]any:
		return "object"
	}
	return "null"
}

// shapeOf returns the keys of what a command printed, the names in its output
// folder, and the keys and columns of the files there.
func shapeOf(stdout []byte, dir string) shape {
	s := shape{}
	if len(stdout) > 0 {
		s.addJSON("stdout", decodeJSON(stdout))
	}
	for _, path := range must(filepath.Glob(filepath.Join(dir, "[a-z]*"))) {
		name := filepath.Base(path)
		s["files"] = append(s["files"], name)
		switch filepath.Ext(name) {
		case ".json":
			s.addJSON(name, decodeJSON(must(os.ReadFile(path))))
		case ".csv":
			s[name] = readCSV(path)[0]
		}
	}
	return s
}

func decodeJSON(text []byte) (value any) {
	if err := json.Unmarshal(text, &value); err != nil {
		panic(err)
	}
	return value
}

func readCSV(path string) [][]string {
	return must(csv.NewReader(bytes.NewReader(must(os.ReadFile(path)))).ReadAll())
}

// runForShape runs the head of a section of outputs.txt.
func (w workspace) runForShape(t *testing.T, head string) shape {
	code, command, _ := strings.Cut(head, " spikefit ")
	_, out, _ := strings.Cut(command, " --out ")
	if out == "" {
		out = "none"
	}
	return shapeOf(w.run(t, must(strconv.Atoi(code)), append(strings.Fields(command), "--json")...), w.path(out))
}

func TestOutputKeys(t *testing.T) {
	t.Parallel()
	defer failOnPanic(t)
	w := newWorkspace(t)
	w.damageExport(t)
	for _, s := range sections("testdata/outputs.txt") {
		got := w.runForShape(t, s.head)
		for _, row := range s.rows {
			for _, key := range row[1:] {
				for place := range strings.SplitSeq(row[0], ",") {
					if !slices.Contains(got[place], key) {
						t.Errorf("%s: %s has lost %s", s.head, place, key)
					}
				}
			}
		}
	}
}

// damageExport leaves in the folder "damaged" an export with a changed word.
func (w workspace) damageExport(t *testing.T) {
	w.run(t, 0, "export", "networks/tables.yaml", "--duration", "2ms", "--out", "damaged")
	path := w.path("damaged/memh/core0000_state.mem")
	words := strings.Split(string(must(os.ReadFile(path))), "\n")
	words[0] = words[1]
	if err := os.WriteFile(path, []byte(strings.Join(words, "\n")), 0o666); err != nil {
		t.Fatal(err)
	}
}
