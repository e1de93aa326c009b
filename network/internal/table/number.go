package table

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/internal/unit"
)

// Float returns a cell's number in its Column's unit. It is always finite.
func (r *Reader) Float(col int) float64 { return r.number(&r.columns[col], r.Bytes(col)) }

func (r *Reader) number(c *column, cell []byte) float64 {
	if c.unitAt >= 0 {
		r.followUnitColumn(c)
	}
	x, ok := c.scale.Short(cell)
	if ok {
		ok = r.marks.plain || bytes.IndexByte(cell, '.') < 0
	} else if r.marks.plain && isPlain(cell) {
		var err error
		x, err = c.scale.Parse(string(cell))
		ok = err == nil
	}
	if !ok {
		x = r.careful(c, cell)
	}
	size := math.Abs(x)
	if c.sum, c.count = c.sum+size, c.count+1; size > c.largest {
		c.largest = size
	}
	return x
}

// Digits returns the number in a cell that has up to 18 digits and nothing else.
func (r *Reader) Digits(col int) (n int64, ok bool) {
	cell := r.Peek(col)
	for _, c := range cell {
		if c-'0' > 9 {
			return 0, false
		}
		n = 10*n + int64(c-'0')
	}
	return n, len(cell) > 0 && len(cell) <= 18
}

// Int returns a cell's whole number, which may be written as 42.0 or 4.2e+01.
func (r *Reader) Int(col int) int64 {
	if n, ok := r.Digits(col); ok {
		return n
	}
	x := r.Float(col)
	if x != math.Trunc(x) || math.Abs(x) >= 1<<53 {
		r.Failf("%s: %.40q is not a whole number below 2^53", r.columns[col].Names[0], r.Peek(col))
		return 0
	}
	return int64(x)
}

// IsNaN reports whether a cell says that there is no value, as NumPy and R write it.
func IsNaN(cell []byte) bool {
	return len(cell) > 1 && cell[1] > '9' && (bytes.EqualFold(bytes.TrimPrefix(cell, []byte("-")), []byte("nan")) || string(cell) == "NA")
}

// isPlain reports whether a cell has only the characters of a decimal number.
func isPlain(cell []byte) bool {
	for _, c := range cell {
		if c-'0' > 9 && c != '.' && c != '-' && c != 'e' && c != '+' && c != 'E' {
			return false
		}
	}
	return true
}

// careful reads a cell that may have a unit, a decimal comma or grouped digits.
func (r *Reader) careful(c *column, cell []byte) float64 {
	number, scale := string(cell), c.scale
	if !isPlain(bytes.ReplaceAll(cell, []byte(","), nil)) {
		var name string
		if number, name = unit.Split(textfile.Readings(number)[0]); name != "" {
			var err error
			if scale, err = unit.Between(name, c.Unit); err != nil {
				number = ""
			}
			c.stated = true
		}
	}
	x, err := scale.Parse(r.plainNumber(number))
	if err != nil {
		r.Failf("%s: %.40q is not a finite number%s", c.Names[0], cell, strings.TrimSuffix(" of "+c.Unit, " of "))
	}
	return x
}

// marks records how the file has used the two decimal marks.
type marks struct {
	decimal      string // the mark, if the user or the format has settled it
	semicolons   bool   // they separate the cells, so that a comma is the usual mark
	point, comma mark
	plain        bool // more points can show nothing new
}

type mark struct {
	line    int // of its first use
	example string
	sure    bool // some use cannot have been a thousands separator
}

var (
	grouped    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+|(?: \d{3})+|(?:'\d{3})+)$`)
	groupMarks = strings.NewReplacer(",", "", ".", "", " ", "", "'", "")
)

// plainNumber rewrites a number with a decimal point and no grouping. It
// returns text that does not parse if the grouping is malformed.
func (r *Reader) plainNumber(s string) string {
	at := strings.LastIndexAny(s, ".,")
	if at >= 0 && (strings.IndexByte(s, s[at]) < at || r.marks.decimal != "" && (s[at] == ',') != (r.marks.decimal == "comma")) {
		at = -1 // this mark groups digits
	}
	whole, fraction := s, ""
	if at >= 0 {
		r.noteMark(s, s[at])
		whole, fraction = s[:at], s[at+1:]
	}
	if strings.ContainsAny(whole, ",. '") {
		if !grouped.MatchString(whole) {
			return ""
		}
		whole = groupMarks.Replace(whole)
	}
	if at < 0 {
		return whole
	}
	return whole + "." + fraction
}

func (r *Reader) noteMark(number string, c byte) {
	m, other := &r.marks.point, &r.marks.comma
	if c == ',' {
		m, other = other, m
	}
	if m.line == 0 {
		m.line, m.example = r.line, number
	}
	m.sure = m.sure || r.marks.decimal != "" || !grouped.MatchString(number)
	r.marks.plain = c == '.' && (m.sure || !r.marks.semicolons)
	if other.line != 0 {
		r.Failf("%.40q and %.40q on line %d have different decimal marks; %s", number, other.example, other.line, r.decimalRemedy())
	}
}

// checkMarks refuses a file whose only marks could all be thousands separators,
// unless they are the decimal marks that go with its separator.
func (r *Reader) checkMarks() {
	m := r.marks.comma
	if r.marks.semicolons {
		m = r.marks.point
	}
	if m.line != 0 && !m.sure {
		r.FailAt(m.line, "the mark in %q may be decimal or group thousands; %s", m.example, r.decimalRemedy())
	}
}

func (r *Reader) decimalRemedy() string {
	return "save the numbers with a decimal point and no grouping" + r.file.Remedy(", or set %s to point or comma", "decimal")
}

var numeric = regexp.MustCompile(`^[+-]?(?:\d[\d.,']*|\.\d+)(?:[eE][+-]?\d+)?$`)

// IsNumber reports whether a cell looks like a number, with or without a unit, or
// like what a tool writes in the place of one.
func IsNumber(cell []byte) bool {
	if _, ok := (unit.Scale{}).Short(cell); ok {
		return true
	}
	number, name := unit.Split(string(cell))
	if number = strings.Trim(number, "+-"); number == "" {
		return slices.Contains([]string{"nan", "inf", "infinity"}, strings.ToLower(name)) || IsNaN(cell) || isSheetError(cell)
	}
	return numeric.MatchString(number) && (name == "" || unit.Known(name))
}

func allNumbers(cells [][]byte) bool {
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(c []byte) bool { return !IsNumber(c) })
}
