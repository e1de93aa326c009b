package network_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/spikefit/spikefit/network"
	ft "github.com/spikefit/spikefit/network/internal/filetest"
	"github.com/spikefit/spikefit/network/simtest"
)

// A quantity is one column of the network that is written in many forms.
type quantity struct {
	names  []string
	units  map[string]float64 // how many of each make one of ours
	key    string             // that gives the unit
	values []float64
}

// A scribe writes files in a random form, and notes what each leaves open.
type scribe struct {
	*rand.Rand
	files []string
	open  []string // patterns for the messages that may come of that
}

func pick[T any](s *scribe, choices ...T) T { return choices[s.IntN(len(choices))] }

func (s *scribe) chance(n int) bool { return s.IntN(n) == 0 }

// column returns a quantity's name, unit and values, and the keys that go with them.
func (s *scribe) column(q quantity) (name, unit string, values []float64, keys string) {
	if name = pick(s, q.names...); q.units == nil {
		return name, "", q.values, ""
	}
	var units []string
	for unit := range q.units {
		units = append(units, unit)
	}
	slices.Sort(units)
	unit = pick(s, units...)
	for _, x := range q.values {
		values = append(values, simtest.Must(strconv.ParseFloat(fmt.Sprintf("%.12g", x*q.units[unit]), 64)))
	}
	switch {
	case s.chance(8):
		s.open = append(s.open, "unit")
		return name, "", values, ""
	case s.chance(4) && q.key != "":
		return name, "", values, ", " + q.key + ": " + unit
	}
	return name, unit, values, ""
}

// table writes quantities as text or arrays, and returns the keys that follow the file's name.
func (s *scribe) table(file string, quantities ...quantity) (keys string) {
	var names, units, headings []string
	var columns [][]float64
	for _, i := range s.Perm(len(quantities)) {
		name, unit, values, key := s.column(quantities[i])
		names, units, columns, keys = append(names, name), append(units, unit), append(columns, values), keys+key
		headings = append(headings, strings.TrimSuffix(name+"_"+unit, "_"))
	}
	var content string
	bare := s.chance(5)
	switch s.IntN(8) {
	case 0:
		var pairs []string
		for i, column := range columns {
			pairs = append(pairs, headings[i], ft.Floats("", column...))
		}
		content, bare = ft.Savez(pairs...), false
	case 1:
		shape := pick(s, fmt.Sprint(len(columns), ",", len(columns[0])), fmt.Sprint(len(columns[0]), ",", len(columns)))
		content, bare = ft.Array("<f8", shape[0] != byte('0'+len(columns)), shape, slices.Concat(columns...)), true
	default:
		content = s.text(names, units, columns, bare)
	}
	if bare && s.chance(6) {
		s.open = append(s.open, `"columns"`)
	} else if bare {
		keys += ", columns: [" + strings.Join(headings, ", ") + "]"
	}
	s.files = append(s.files, file, content)
	return keys
}

func (s *scribe) text(names, units []string, columns [][]float64, bare bool) string {
	sep := pick(s, ",", ", ", ";", "\t", " ", " | ")
	number := s.numbers(sep)
	lines := slices.Clone(pick(s, nil, []string{"My network"}, []string{"# saved by a script", ""}, []string{"% a note", "Exported data"}))
	index := !bare && sep[0] != ' ' && s.chance(4)
	row := func(label string, cells []string) string {
		if index {
			cells = slices.Concat([]string{label}, cells)
		}
		return strings.Join(cells, sep)
	}
	if !bare {
		lines = append(lines, pick(s, nil, nil, []string{strconv.Itoa(len(columns[0]))}, []string{"Run,3,seed,42"})...)
		mark, style := "", pick(s, "%s_%s", "%s (%s)", "%s [%s]", "%s/%s", "")
		if !index && s.chance(3) {
			mark = "# "
		}
		header, below := slices.Clone(names), slices.Repeat([]string{"-"}, len(names))
		for i, unit := range units {
			if header[i] = pick(s, strings.ToLower, strings.ToUpper)(header[i]); unit != "" && style == "" {
				below[i] = unit
			} else if unit != "" {
				header[i] = fmt.Sprintf(style, header[i], unit)
			}
		}
		if lines = append(lines, mark+row("", header)); style == "" && strings.Join(units, "") != "" {
			lines = append(lines, mark+row("-", below))
		}
	}
	for i := range columns[0] {
		var cells []string
		for _, column := range columns {
			cells = append(cells, number(column[i]))
		}
		lines = append(lines, row(strconv.Itoa(i), cells)+pick(s, "", "", "", "", "", "", " # checked"))
		lines = append(lines, pick(s, nil, nil, nil, nil, nil, []string{""}, []string{"# more"})...)
	}
	return s.stored(lines)
}

// numbers returns one way to write numbers between separators.
func (s *scribe) numbers(sep string) func(float64) string {
	format, mark := pick[byte](s, 'g', 'f', 'e'), "."
	if sep == ";" || sep == "\t" && s.chance(2) {
		mark = ","
		s.open = append(s.open, "may be decimal or group")
	}
	return func(x float64) string { return strings.Replace(strconv.FormatFloat(x, format, -1, 64), ".", mark, 1) }
}

func (s *scribe) stored(lines []string) string {
	text := strings.Join(lines, pick(s, "\n", "\r\n")) + pick(s, "", "\n")
	utf16 := func(text string) string {
		return simtest.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))
	}
	return pick(s, strings.Clone, strings.Clone, ft.Gzip, utf16, func(text string) string { return "\ufeff" + text })(text)
}

// matrix writes the values of a quantity at the places that two others give.
func (s *scribe) matrix(file string, rows, cols int, at [2][]float64, q quantity, rowKeys [2]string) (keys string) {
	turn := s.IntN(2)
	if keys = ", rows: " + rowKeys[turn]; turn == 1 {
		rows, cols, at = cols, rows, [2][]float64{at[1], at[0]}
	}
	_, unit, values, key := s.column(q)
	if keys += key; unit != "" {
		keys += ", " + q.key + ": " + unit
	}
	dense := slices.Repeat([]float64{pick(s, 0, nan)}, rows*cols)
	market := []string{"%%MatrixMarket matrix coordinate real general", fmt.Sprint(rows, cols, len(values))}
	for i, x := range values {
		dense[int(at[0][i])*cols+int(at[1][i])] = x
		market = append(market, fmt.Sprint(at[0][i]+1, at[1][i]+1, x))
	}
	sep := pick(s, ",", ";", "\t", " ")
	number, lines := s.numbers(sep), slices.Clone(pick(s, nil, []string{"My matrix"}, []string{"# saved by a script"}))
	for row := range slices.Chunk(dense, cols) {
		var cells []string
		for _, x := range row {
			cells = append(cells, number(x))
		}
		lines = append(lines, strings.Join(cells, sep))
	}
	s.files = append(s.files, file, pick(s, s.stored(lines), s.stored(market), ft.Floats(fmt.Sprint(rows, ",", cols), dense...), ft.Savez(
		"format", ft.Words("coo"), "shape", ft.Ints(int64(rows), int64(cols)), "row", ft.Floats("", at[0]...), "col", ft.Floats("", at[1]...), "data", ft.Floats("", values...),
	)))
	return keys
}

// The one network. Its synapses and spikes are in the order of a matrix.
var (
	timeUnits = map[string]float64{"ms": 1, "s": 1e-3, "us": 1e3}
	currents  = map[string]float64{"pA": 1, "nA": 1e-3, "A": 1e-12}

	sources  = quantity{names: []string{"source", "pre", "i", "pre_idx", "source_neuron"}, values: []float64{0, 0, 1, 1, 1}}
	targets  = quantity{names: []string{"target", "post", "j", "dest", "post_index"}, values: []float64{1, 2, 0, 1, 2}}
	weights  = quantity{[]string{"weight", "w", "syn_weight"}, currents, "weight_unit", []float64{87.5, -350, 1250, 20, 625}}
	delays   = quantity{[]string{"delay", "d"}, timeUnits, "delay_unit", []float64{1.5, 1.5, 1.5, 1.5, 1.5}}
	cellIDs  = quantity{names: []string{"neuron", "id", "index", "neuron_idx"}, values: []float64{2, 0, 1}}
	cellTau  = quantity{[]string{"tau_m", "tau_mem"}, timeUnits, "", []float64{8, 12.5, 20}}
	cellBias = quantity{[]string{"i_e", "bias", "I_ext"}, currents, "", []float64{400, 375, 0}}
	cellRest = quantity{[]string{"e_l", "v_rest"}, map[string]float64{"mV": 1, "V": 1e-3}, "", []float64{-70, -62.5, -68}}
	spikeIDs = quantity{names: []string{"neuron", "i", "address", "id"}, values: []float64{1, 0, 1, 0, 0}}
	spikeAt  = quantity{[]string{"time", "t", "timestamp"}, timeUnits, "time_unit", []float64{0.5, 3, 3, 12.5, 20}}
)

func (s *scribe) network() string {
	var spikeKeys, synapseKeys string
	if s.chance(4) {
		steps := quantity{names: []string{""}, values: []float64{1, 1, 1, 1, 1}}
		spikeKeys = s.matrix("s", 40, 2, [2][]float64{{0, 5, 5, 24, 39}, spikeIDs.values}, steps, [2]string{"step", "neuron"})
	} else {
		spikeKeys = s.table("s", spikeIDs, spikeAt)
	}
	if s.chance(3) {
		synapseKeys = s.matrix("c", 2, 3, [2][]float64{sources.values, targets.values}, weights, [2]string{"source", "target"}) + ", delay: 1.5"
	} else {
		synapseKeys = s.table("c", sources, targets, weights, delays)
	}
	return fmt.Sprintf("dt: 0.5\nduration: 20\npopulations:\n- {name: N, size: 3, file: n%s}\n- {name: In, size: 2, spikes: s%s}\nprojections:\n- {from: In, to: N, file: c%s}",
		s.table("n", cellIDs, cellTau, cellBias, cellRest), spikeKeys, synapseKeys)
}

// Each form gives the one network, or a message about something that it leaves open.
func TestRandomFormsGiveOneNetwork(t *testing.T) {
	const forms = 1000
	const want = "tau_m=[12.5 20 8] e_l=[-62.5 -68 -70] i_e=[375 0 400] 1@0.5 0@3 1@3 0@12.5 0@20 0>1:87.5@1.5 0>2:-350@1.5 1>0:1250@1.5 1>1:20@1.5 1>2:625@1.5"
	var loaded int
	for seed := range uint64(forms) {
		s := &scribe{Rand: rand.New(rand.NewPCG(seed, 0))}
		text := s.network()
		net, err := network.Load(writeFiles(t, slices.Concat([]string{"n.yaml", text}, s.files)...))
		switch {
		case err == nil && describe(net) == want && !slices.ContainsFunc(net.Warnings, func(w string) bool { return !strings.Contains(w, "taken as no") }):
			loaded++
		case err == nil:
			t.Errorf("seed %d gives %s, %q, from\n%s\n%.300q", seed, describe(net), net.Warnings, text, s.files)
		case s.open == nil || !regexp.MustCompile(strings.Join(s.open, "|")).MatchString(err.Error()):
			t.Errorf("seed %d leaves open %q, and gives %v, from\n%s\n%.300q", seed, s.open, err, text, s.files)
		}
	}
	if loaded < forms/2 {
		t.Errorf("only %d of %d forms load", loaded, forms)
	}
}
