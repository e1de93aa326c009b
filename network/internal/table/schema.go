package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/spikefit/spikefit/internal/unit"
)

// A Schema says what the columns of one kind of table may be. Names match in any
// letter case, and with or without spaces and underscores.
type Schema struct {
	Columns []Column
	// Harmless names the columns that are left out without a word.
	Harmless []string
	// Splits names the columns that divide a table into parts which must not be laid
	// on top of each other, such as trials. All rows that are read must agree in them.
	Splits  []string
	Refused []Refusal
}

// A Refusal is about columns that can be neither obeyed nor left out.
type Refusal struct {
	Names  []string
	Why    string // follows the column's name
	Unless string // when it is right to leave the column out
}

// A Column is one quantity that the caller wants.
type Column struct {
	Names    []string // its usual name, then others
	Spare    []string // names that count only if no column has one of Names, the best first
	Required bool

	Unit     string // values are converted to this unit, if any
	PyNNUnit string // if it differs
	// PyNNName is one of the names. It implies PyNNUnit, in a table that has a name which
	// is PyNN's alone.
	PyNNName string
	// Stated is the unit that the user gave for the cells, through the option UnitKey.
	Stated, UnitKey string
	// Values without a stated unit stop the reading if none reaches Least, or if
	// their mean magnitude reaches Most. Zero sets no limit. Where a PyNNName may
	// imply another unit, Most holds only if it does.
	Least, Most float64
}

// Steps is the unit of time that stands for the network's step.
const Steps = "steps"

// The systems of units.
const (
	NEST = "nest" // ms, mV, pA, pF and nS: our own
	PyNN = "pynn" // ms, mV, nA, nF and uS
	SI   = "si"   // as Brian saves its values
)

// UnitIn returns the column's unit in a system, or "" if there is no system.
func (c Column) UnitIn(system string) string {
	switch {
	case system == "" || c.Unit == "":
		return ""
	case system == SI:
		return unit.Base(c.Unit)
	case system == PyNN:
		return cmp.Or(c.PyNNUnit, c.Unit)
	}
	return c.Unit
}

// ScaleOf is [unit.Of] for a network whose step is so many ms, and knows [Steps].
func ScaleOf(from, to string, step float64) (unit.Scale, error) {
	if isSteps(from) && to == "ms" && step > 0 {
		return unit.Times(step), nil
	}
	return unit.Of(from, to)
}

func isSteps(name string) bool { return among(name, []string{Steps, "step", "timesteps"}) }

func isUnit(name string) bool { return unit.Known(name) || isSteps(name) }

// example returns the best way to name c in a header.
func (c Column) example() string { return strings.TrimSuffix(c.Names[0]+"_"+c.Unit, "_") }

// maxName is the length beyond which a cell is not tried as a column's name.
const maxName = 100

func wordsOf(name string) []string {
	return strings.FieldsFunc(norm.NFKC.String(name), func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
}

// fold returns a name's letters and digits, in lower case.
func fold(name string) string { return strings.ToLower(strings.Join(wordsOf(name), "")) }

// position returns the index of a folded name among names of the vocabulary, or -1.
func position(folded string, names []string) int {
	return slices.IndexFunc(names, func(name string) bool {
		rest := folded
		for i := range len(name) {
			if c := name[i]; c != '_' {
				if rest == "" || rest[0] != c && rest[0] != c|0x20 {
					return false
				}
				rest = rest[1:]
			}
		}
		return rest == ""
	})
}

// among reports whether a name is one of the vocabulary's.
func among(name string, names []string) bool { return position(fold(name), names) >= 0 }

// A Match is what a name in a header means.
type Match struct {
	Column  int    // or -1
	Heading string // the name as the Column spells it
	Unit    string // that follows the name
	rank    int    // 0 for one of Names, and from 1 for the Spare ones
}

// Match reads a name in a header. It takes "weight_nA", "Weight (nA)", "weight/nA"
// and "weight in nA" alike.
func (s *Schema) Match(name string) Match {
	if len(name) > maxName {
		return Match{Column: -1}
	}
	words := wordsOf(name)
	whole := s.lookup(words, "")
	// A unit is tried first, or "time_s" would pass for "times". It may have been
	// cut in two, as in "Weight P A".
	var last string
	for end := max(len(words)-2, 1); end < len(words); end++ {
		if last = strings.Join(words[end:], ""); unit.Known(last) || isSteps(last) && whole.Column < 0 {
			m := s.lookup(words[:end], last)
			if m.Column < 0 {
				continue
			}
			// A unit of the wrong kind is a fault, unless the name can be something else: "v_min".
			if _, err := ScaleOf(last, s.Columns[m.Column].Unit, 1); err == nil || whole.Column < 0 && m.rank == 0 {
				return m
			}
		}
	}
	if whole.Column >= 0 || len(words) < 2 {
		return whole
	}
	if words = words[:len(words)-1]; strings.EqualFold(words[len(words)-1], "in") {
		words = words[:len(words)-1]
	} else if !strings.ContainsAny(name, "([") {
		return whole
	}
	if len(words) == 0 {
		return whole
	}
	return s.lookup(words, last)
}

func (s *Schema) lookup(words []string, unitName string) Match {
	folded := strings.ToLower(strings.Join(words, ""))
	for col, c := range s.Columns {
		if i := position(folded, c.Names); i >= 0 {
			return Match{col, c.Names[i], unitName, 0}
		}
	}
	for col, c := range s.Columns {
		if i := position(folded, c.Spare); i >= 0 && (unitName == "" || c.Unit != "") {
			return Match{col, c.Spare[i], unitName, i + 1}
		}
	}
	return Match{Column: -1}
}

// recognise counts the Columns among names, and reports whether they are enough.
func (s *Schema) recognise(names []string) (known int, complete bool) {
	found := make([]bool, len(s.Columns))
	var named bool
	for _, name := range names[:min(len(names), maxColumns)] {
		if m := s.Match(name); m.Column >= 0 && !found[m.Column] {
			found[m.Column], named = true, named || m.Heading != ""
			known++
		}
	}
	if !named {
		return 0, false
	}
	for i, c := range s.Columns {
		if c.Required && !found[i] {
			return known, false
		}
	}
	return known, true
}

// correction returns the Column that an unknown name is a slip of the fingers for,
// or -1, and the name put right with the user's own unit. A changed letter is no
// slip, since it makes names of other things: tau_w, decay, height.
func (s *Schema) correction(name string) (col int, corrected string) {
	var suffix string
	if i := strings.LastIndexAny(name, "_ ([/"); i > 0 && isUnit(strings.Trim(name[i+1:], ")]")) {
		name, suffix = name[:i], "_"+strings.Trim(name[i+1:], ")]")
	}
	col, name = -1, fold(name)
	for i, c := range s.Columns {
		names := slices.Concat(c.Names, c.Spare)
		at := slices.IndexFunc(names, func(known string) bool { return isSlip(name, known) })
		if at >= 0 && col >= 0 {
			return -1, ""
		} else if at >= 0 {
			col, corrected = i, names[at]+suffix
		}
	}
	return col, corrected
}

// isSlip reports whether typed is known with two neighbours swapped, a letter
// doubled, or, if known is long, an inner letter left out.
func isSlip(typed, known string) bool {
	if extra := len(typed) - len(known) + strings.Count(known, "_"); extra < -1 || extra > 1 || len(typed) < 4 {
		return false
	}
	known = strings.ToLower(strings.ReplaceAll(known, "_", ""))
	for i := range len(known) {
		if i > 1 && typed[i-2] != known[i-2] {
			break
		}
		swapped := i > 0 && typed == known[:i-1]+known[i:i+1]+known[i-1:i]+known[i+1:]
		dropped := i > 0 && i < len(known)-1 && len(known) > 4 && typed == known[:i]+known[i+1:]
		if len(known) > 3 && (swapped || dropped || typed == known[:i+1]+known[i:]) {
			return true
		}
	}
	return false
}
