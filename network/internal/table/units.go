package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/internal/unit"
)

// A measure is what is known of a column's unit, and what its values say of it.
type measure struct {
	written string // in the header
	unit    string // of the cells; "" if nothing states or implies it
	stated  bool   // the file or the user gives the unit in so many words
	scale   unit.Scale
	unitAt  int // index of the cell that gives each row's unit, or -1

	largest, sum, count float64 // of the magnitudes so far
}

// HasUnit reports whether the file or the user has stated a column's unit so far.
func (r *Reader) HasUnit(col int) bool { return r.columns[col].stated }

// Largest returns the largest magnitude in a column so far.
func (r *Reader) Largest(col int) float64 { return r.columns[col].largest }

// bindUnits settles the unit of each Column that the file has.
func (r *Reader) bindUnits(settled []bool) {
	pyNNNames := slices.ContainsFunc(r.columns, func(c column) bool {
		return r.hasPyNNName(&c) && len(c.PyNNName) > 1 && fold(c.PyNNName) != fold(c.Names[0])
	})
	for i := range r.columns {
		c := &r.columns[i]
		switch {
		case c.at < 0:
		case c.Unit == "" && unit.Known(c.written):
			r.Failf("%s: takes no unit, but the header gives %s", c.Names[0], c.written)
		case c.Unit != "":
			if c.at < len(r.head.units) {
				c.written = cmp.Or(c.written, r.head.units[c.at])
			}
			r.bindUnitColumn(c, settled)
			r.bindUnit(c, unitInTitles(r.head.titles, c.Column, false))
			if !c.stated && pyNNNames && r.hasPyNNName(c) {
				r.setUnit(c, c.UnitIn(PyNN))
			} else if c.PyNNName != "" && c.PyNNUnit != "" {
				c.Most = 0
			}
		}
	}
}

// hasPyNNName tells "cm" from "c_m", which otherwise match alike.
func (r *Reader) hasPyNNName(c *column) bool {
	return c.at >= 0 && c.PyNNName != "" && fold(c.heading) == fold(c.PyNNName) &&
		(strings.Contains(c.PyNNName, "_") || !strings.Contains(r.head.names[c.at], "_"))
}

// bindUnit takes a column's unit from the header, the user's key, the lines above the
// table or a system of units, in that order.
func (r *Reader) bindUnit(c *column, inTitle string) {
	system := r.opts.System
	if system == "" && r.head.pyNN {
		system = PyNN
	}
	from := cmp.Or(c.written, c.Stated, inTitle, c.UnitIn(system))
	if c.stated = from != "" || c.unitAt >= 0; from == "" {
		return
	}
	r.setUnit(c, from)
	if stated, err := ScaleOf(cmp.Or(c.Stated, from), c.Unit, r.opts.Step); err != nil || stated != c.scale {
		r.Failf("%s: the header says %s, but %s says %s; correct one", c.Names[0], c.written, r.file.Key(c.UnitKey), c.Stated)
	}
}

func (r *Reader) setUnit(c *column, name string) {
	var err error
	if c.scale, err = ScaleOf(name, c.Unit, r.opts.Step); err != nil {
		r.Failf("%s: %w", c.Names[0], err)
	}
	c.unit = name
}

// bindUnitColumn finds the column that gives c's unit row by row: "weight_unit", or
// "unit" if its first cell is of c's kind.
func (r *Reader) bindUnitColumn(c *column, settled []bool) {
	for at, name := range r.head.names {
		of, ok := strings.CutSuffix(strings.TrimSuffix(fold(name), "s"), "unit")
		if !ok || settled[at] {
			continue
		}
		_, err := ScaleOf(textfile.Readings(string(r.Cell(at)))[0], c.Unit, r.opts.Step)
		if among(of, c.Names) || of == "" && (err == nil && !IsNumber(r.Cell(at)) || r.cells == nil) {
			c.unitAt, settled[at] = at, true
			return
		}
	}
}

// followUnitColumn gives c the unit of the current row.
func (r *Reader) followUnitColumn(c *column) {
	cell := r.Cell(c.unitAt)
	if string(cell) == c.unit && len(cell) > 0 {
		return
	}
	before, given := c.scale, cmp.Or(c.written, c.Stated)
	r.setUnit(c, textfile.Readings(string(cell))[0])
	if given != "" && c.scale != before {
		r.Failf("%s: this row's unit is %s, but the column's is %s; correct one", c.Names[0], cell, given)
	}
}

var (
	unitPhrase = regexp.MustCompile(`(?:([\pL_]+)(?: are| is| given)*[ ,]*)?(?:\bin +|[(\[]|[:=] *)(\pL+)(?:[)\]] *(?:$|[^:=\d ])|$|[,;.]| +[^:=\d ])`)
	converted  = regexp.MustCompile(`(?i:converted|scaled)(?: from \pL+)? (?:to|into) +(\pL+)`)
	unitList   = regexp.MustCompile(`(?i)(?:^|[^\pL])units? *(?:[:=]|are|is)(.*)`)
)

// unitInTitles returns the unit that the lines above a table give a column, or "":
// "weights in nA", "units: nA, ms". If the column is alone, any "in nA" will do. What
// a line says the values were converted to goes before what they were in.
func unitInTitles(titles []string, c Column, alone bool) string {
	var found []string
	for _, title := range titles {
		words := wordsOf(title)
		if m := unitList.FindStringSubmatch(title); m != nil && !strings.ContainsAny(m[1], "0123456789") {
			found = append(found, wordsOf(m[1])...)
		} else if alone && (len(words) == 1 || len(words) > 1 && !strings.Contains(title, " ")) {
			found = append(found, words[len(words)-1])
		}
		for _, m := range unitPhrase.FindAllStringSubmatch(title, -1) {
			if alone || len(m[1]) > 1 && among(m[1], c.Names) {
				if to := converted.FindStringSubmatch(title); to != nil {
					found = append(found, to[1])
				}
				found = append(found, m[2])
			}
		}
	}
	// "In A" is more likely to speak of a population than of amperes.
	kin := unit.Kin(c.Unit)
	for _, name := range found {
		if name = strings.NewReplacer("µ", "u", "μ", "u").Replace(name); name != "A" && slices.Contains(kin, name) || name == Steps && c.Unit == "ms" {
			return name
		}
	}
	return ""
}

// From endless times a column's Most on, a value is in no other unit either, but stands
// for "never", as the time constant of a neuron without a leak does.
const endless = 250

// CheckUnits returns the table's first fault, or else an error if a column's unit is
// not stated and its values make sense only in another. It follows the last row.
func (r *Reader) CheckUnits() error {
	for _, c := range r.columns {
		if c.at < 0 || c.stated || c.largest == 0 || c.plausible(1) || c.Most > 0 && c.sum/c.count >= endless*c.Most {
			continue
		}
		raw, assumed := 1/c.scale.Apply(1), cmp.Or(c.unit, c.Unit)
		evidence := fmt.Sprintf("none of its values exceeds %.6g", c.largest*raw)
		if c.largest >= c.Least {
			evidence = fmt.Sprintf("its values average %.6g", c.sum/c.count*raw)
		}
		name, guess := r.head.names[c.at], c.likelyUnit(raw)
		remedy := fmt.Sprintf("set %s to %s or %s", c.UnitKey, assumed, guess)
		if c.UnitKey == "" {
			remedy = fmt.Sprintf("call it %s_%s or %[1]s_%[3]s%s", name, assumed, guess, r.file.Remedy(", or set %s to nest, pynn or si", "units"))
		}
		r.fail(fmt.Errorf("the column %q has no unit and %s, so it may be in %s; %s", name, evidence, guess, remedy))
	}
	return r.err
}

// plausible reports whether the values so far make sense when multiplied by factor.
func (c *column) plausible(factor float64) bool {
	return c.largest*factor >= c.Least && (c.Most == 0 || c.sum/c.count*factor < c.Most)
}

// likelyUnit returns a unit in which the values make sense. raw turns them back
// into the numbers as written.
func (c *column) likelyUnit(raw float64) string {
	candidates := []string{c.Unit, c.UnitIn(PyNN), c.UnitIn(SI), "u" + c.UnitIn(SI)}
	for _, name := range candidates {
		// Far beyond the least is no sense either, which tells nA from A.
		if scale, err := unit.Between(name, c.Unit); err == nil && c.plausible(scale.Apply(raw)) && c.largest*scale.Apply(raw) < max(1e6*c.Least, c.Most) {
			return name
		}
	}
	if c.largest < c.Least {
		return candidates[2]
	}
	return "n" + candidates[2]
}
