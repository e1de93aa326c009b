package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/unit"
)

// A column is a Column bound to a file.
type column struct {
	Column
	at      int // index of its cell, or -1
	heading string
	scale   unit.Scale
	hasUnit bool
}

// example returns the best way to name c in a header.
func (c Column) example() string { return strings.TrimSuffix(c.Names[0]+"_"+c.Unit, "_") }

// maxName is the length beyond which a cell is not tried as a column's name.
const maxName = 100

// match returns the Column that a name in a header means, or -1, with the name
// as the Column spells it and the unit that follows it. It reads "weight_nA",
// "Weight (nA)", "weight/nA" and "weight in nA" alike.
func (r *Reader) match(name string) (col int, heading, unitName string) {
	if len(name) > maxName {
		return -1, "", ""
	}
	name = norm.NFKC.String(name)
	words := strings.FieldsFunc(name, func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
	// A unit is tried first, or "time_s" would pass for "times". It may have been
	// cut in two, as in "Weight P A".
	for end := max(len(words)-2, 1); end < len(words); end++ {
		if unitName = strings.Join(words[end:], ""); unit.Known(unitName) {
			if col, heading = r.lookup(words[:end]); col >= 0 {
				return col, heading, unitName
			}
		}
	}
	if col, heading = r.lookup(words); col >= 0 || len(words) < 2 {
		return col, heading, ""
	}
	if words = words[:len(words)-1]; strings.EqualFold(words[len(words)-1], "in") {
		words = words[:len(words)-1]
	} else if !strings.ContainsAny(name, "([") {
		return -1, "", unitName
	}
	col, heading = r.lookup(words)
	return col, heading, unitName
}

func (r *Reader) lookup(words []string) (col int, heading string) {
	joined := strings.Join(words, "")
	for i, c := range r.columns {
		for _, name := range c.Names {
			if strings.EqualFold(strings.ReplaceAll(name, "_", ""), joined) {
				return i, name
			}
		}
	}
	return -1, ""
}

// recognise counts the Columns among names, and reports whether they are enough.
func (r *Reader) recognise(names []string) (known int, complete bool) {
	found := make([]bool, len(r.columns))
	for _, name := range names {
		if col, _, _ := r.match(name); col >= 0 && !found[col] {
			found[col] = true
			known++
		}
	}
	for i, c := range r.columns {
		if c.Required && !found[i] {
			return known, false
		}
	}
	return known, known > 0
}

// bind finds each Column's cell and unit.
func (r *Reader) bind(head heading) {
	orList := r.Remedy(", or list the columns, with \"-\" for those to skip, in %s", "columns")
	var unknown []string
	for at, name := range head.names {
		col, heading, unitName := r.match(name)
		if col < 0 {
			unknown = append(unknown, name)
			continue
		}
		c := &r.columns[col]
		if c.at >= 0 {
			r.Failf("the columns %q and %q both mean %s; rename one%s", head.names[c.at], name, c.Names[0], orList)
		}
		if at < len(head.units) && c.Unit != "" {
			unitName = cmp.Or(unitName, head.units[at])
		}
		c.at, c.heading = at, heading
		r.bindUnit(c, unitName)
	}
	for _, c := range r.columns {
		if c.at >= 0 {
			continue
		}
		if typo := misspelling(c.Column, unknown); typo != "" && (c.Required || c.Unit != "") {
			r.Failf("unknown column %q; did you mean %q? If not, rename it%s", typo, c.example(), orList)
		} else if c.Required {
			r.Failf("no column %q among %.200q; rename one%s", c.Names[0], strings.Join(head.names, ", "), orList)
		}
	}
}

// misspelling returns the unknown name that is nearly that of c, with or without
// a unit, or that has something other than a unit after it.
func misspelling(c Column, unknown []string) string {
	want := c.Names[0]
	at := slices.IndexFunc(unknown, func(name string) bool {
		if c.Unit != "" && strings.HasPrefix(strings.ToLower(strings.ReplaceAll(name, " ", "_")), want+"_") {
			return true
		}
		if i := strings.LastIndexAny(name, "_ ([/"); i > 0 && unit.Known(strings.Trim(name[i+1:], ")]")) {
			name = strings.TrimSpace(name[:i])
		}
		return len(name) > 2 && config.Closest(name, []string{want}) != ""
	})
	if at < 0 {
		return ""
	}
	return unknown[at]
}

// pyNNUnits gives PyNN's unit for each of ours that differs.
var pyNNUnits = map[string]string{"pA": "nA", "pF": "nF"}

func (r *Reader) bindUnit(c *column, written string) {
	if c.Unit == "" {
		if unit.Known(written) {
			r.Failf("%s: takes no unit, but the header gives %s", c.Names[0], written)
		}
		return
	}
	from := cmp.Or(written, c.Stated)
	if from == "" && r.pyNN {
		from = cmp.Or(pyNNUnits[c.Unit], c.Unit)
	}
	if c.hasUnit = from != ""; !c.hasUnit {
		return
	}
	var err error
	if c.scale, err = unit.Between(from, c.Unit); err != nil {
		r.Failf("%s: %w", c.Names[0], err)
	}
	if stated, err := unit.Between(cmp.Or(c.Stated, from), c.Unit); err != nil || stated != c.scale {
		r.Failf("%s: the header says %s, but %s says %s; correct one", c.Names[0], written, r.opts.Key(c.UnitKey), c.Stated)
	}
}
