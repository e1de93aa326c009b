package table

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/network/internal/input"
)

// A column is a Column bound to a file.
type column struct {
	Column
	at      int // index of its cell, or -1
	heading string
	rank    int // of the heading
	measure
}

// A rule is about a cell that the caller does not read.
type rule struct {
	at     int
	value  []byte // that the cell must have; for a split, nil before the first row
	number float64
	split  bool // another value is a fault, and not just another part of the table
}

// bind accounts for each of the file's columns: it is used, selects rows, is left
// out on purpose, is refused, or is named in a warning.
func (r *Reader) bind() {
	names := r.head.names
	settled := make([]bool, len(names))
	for _, name := range r.opts.Skip {
		if at := r.find(name, "skip_columns"); at >= 0 {
			settled[at] = true
		}
	}
	for at, name := range names {
		settled[at] = settled[at] || name == "-" && r.opts.Columns != nil
	}
	r.bindColumns(settled)
	r.bindUnits(settled)
	r.bindFilters(settled)
	var unknown []string
	for at, name := range names {
		if !settled[at] && !r.dispose(at) {
			unknown = append(unknown, name)
		}
	}
	r.checkAbsent(unknown)
	if r.err == nil && unknown != nil {
		r.file.Unused = unknown
		subject := "the column %s is unknown and left out"
		if len(unknown) > 1 {
			subject = "the columns %s are unknown and left out"
		}
		r.file.Warnf(subject+"%s", input.QuoteAll(unknown), r.SkipRemedy("; if that is right"))
	}
}

// SkipRemedy words the way to leave a column out, after a few words that lead to it.
func (r *Reader) SkipRemedy(lead string) string {
	return r.file.Remedy(lead+", say so with %s", "skip_columns")
}

// find returns the position of the column that an option names, or -1.
func (r *Reader) find(name, option string) int {
	at := slices.Index(r.head.names, name)
	if at < 0 {
		at = slices.IndexFunc(r.head.names, func(other string) bool { return fold(other) == fold(name) })
	}
	if at < 0 {
		r.Failf("%s names the column %.40q, which is not among %s", r.file.Key(option), name, input.Quote(r.head.names))
	}
	return at
}

// bindColumns gives each Column the cell with the best of its names.
func (r *Reader) bindColumns(settled []bool) {
	for at, name := range r.head.names {
		m := r.schema.Match(name)
		if settled[at] || m.Column < 0 {
			continue
		}
		c := &r.columns[m.Column]
		if c.at >= 0 && c.rank == 0 && m.rank == 0 {
			r.Failf("the columns %q and %q both mean %s; rename one%s", r.head.names[c.at], name, c.Names[0],
				r.file.Remedy(", or leave it out with %s", "skip_columns"))
		}
		if c.at < 0 || m.rank < c.rank {
			c.at, c.heading, c.rank, c.written = at, m.Heading, m.rank, m.Unit
		}
	}
	for _, c := range r.columns {
		if c.at >= 0 {
			settled[c.at] = true
		}
	}
}

func (r *Reader) bindFilters(settled []bool) {
	for _, filter := range r.opts.Where {
		name, value, ok := strings.Cut(filter, "=")
		if !ok {
			r.fail(fmt.Errorf("%s is %.40q; write a column and a value, such as trial=0", r.file.Key("where"), filter))
		} else if at := r.find(strings.TrimSpace(name), "where"); at >= 0 {
			settled[at], r.rules = true, append(r.rules, rule{at: at})
			r.rules[len(r.rules)-1].set([]byte(strings.TrimSpace(value)))
		}
	}
}

// dispose deals with a column that nothing asks for, and reports whether it is known.
func (r *Reader) dispose(at int) bool {
	name := r.head.names[at]
	for _, refusal := range r.schema.Refused {
		if (&Schema{Columns: []Column{{Names: refusal.Names}}}).Match(name).Column == 0 {
			r.Failf("the column %q %s%s", name, refusal.Why, r.SkipRemedy(". "+refusal.Unless))
		}
	}
	if among(name, r.schema.Splits) {
		r.rules = append(r.rules, rule{at: at, split: true})
		return true
	}
	if fold(name) == "" || among(name, indexNames) {
		// An index counts or names the rows, and any other number may be a value.
		cell := r.Cell(at)
		x, err := strconv.ParseFloat(strings.Replace(string(cell), ",", ".", 1), 64)
		return err != nil || x == float64(int64(x))
	}
	// A second name for the neurons, such as an id beside an index, adds nothing.
	m := r.schema.Match(name)
	return among(name, r.schema.Harmless) || m.Column >= 0 && r.columns[m.Column].Required
}

// indexNames are what tools call a column that numbers the rows.
var indexNames = []string{"", "index", "idx", "unnamed_0", "level_0", "row", "rows", "row_id", "id", "no", "nr"}

// checkAbsent refuses a table that lacks a Column which is required, or which an
// unknown column seems to be meant for.
func (r *Reader) checkAbsent(unknown []string) {
	orList := r.file.Remedy(", or list the columns, with \"-\" for those to skip, in %s", "columns")
	for _, name := range unknown {
		if col, corrected := r.schema.correction(name); col >= 0 && !r.Has(col) && (r.columns[col].Required || r.columns[col].Unit != "") {
			r.Failf("unknown column %q; did you mean %q? If not, rename it%s", name, corrected, orList)
		}
		for _, c := range r.columns {
			if c.at < 0 && c.UnitKey != "" && strings.HasPrefix(strings.ToLower(strings.ReplaceAll(name, " ", "_")), c.Names[0]+"_") {
				r.Failf("the column %q is not in a unit that spikefit knows; convert it to %s%s", name, c.Unit, r.SkipRemedy(". If it is something else"))
			}
		}
	}
	known, _ := r.schema.recognise(r.head.names)
	for _, c := range r.columns {
		if c.at >= 0 || !c.Required {
			continue
		}
		fail := r.Failf
		if known == 0 {
			fail = r.failHeader
		}
		fail("no column %q among %.200q; rename one%s", c.Names[0], strings.Join(r.head.names, ", "), orList)
	}
}

func (u *rule) set(value []byte) {
	u.value = append([]byte{}, value...)
	u.number, _ = smallNumber(value)
}

// holds compares a cell as text in any letter case, or as a number.
func (u *rule) holds(cell []byte) bool {
	if bytes.EqualFold(cell, u.value) {
		return true
	}
	if x, ok := smallNumber(cell); ok {
		return x == u.number && IsNumber(u.value)
	}
	return slices.Contains(textfile.Readings(string(cell)), string(u.value))
}

// smallNumber leaves out ids that float64 cannot tell apart.
func smallNumber(cell []byte) (float64, bool) {
	x, err := strconv.ParseFloat(string(cell), 64)
	return x, err == nil && x < 1<<53
}

// admit reports whether the current row is one that the user asked for.
func (r *Reader) admit() bool {
	for i := range r.rules {
		u := &r.rules[i]
		switch cell := r.Cell(u.at); {
		case u.value == nil:
			u.set(cell)
		case u.holds(cell):
		case u.split:
			name := r.head.names[u.at]
			r.Failf("the column %q splits the table into parts (%.40q, %.40q, ...), which would be laid on top of each other; "+
				"choose one by setting %s to %s=%.40s%s", name, u.value, cell, r.file.Key("where"), name, u.value, r.SkipRemedy(". If all rows belong together"))
		default:
			return false
		}
	}
	return true
}
