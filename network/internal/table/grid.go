package table

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/unit"
	"github.com/spikefit/spikefit/network/internal/input"
)

// A Grid is what a matrix in text shows beside its numbers.
type Grid struct {
	Rows, Cols int64
	HasUnit    bool
	One        float64 // what the number 1 in the file has been converted to
	// RowLabels and ColLabels are nil if the file has none, or if they only count up.
	RowLabels, ColLabels []string
	Gaps                 bool // the numbers that label the rows skip some
	Late                 bool // they start above 1
	// Numbered says that the first row is 0, 1, 2 and so on, as the header that pandas
	// gives columns without names. Odd adds that no other number is written so plainly.
	Numbered, Odd bool
	// Empty has, for each line of empty cells, how many rows stand above it. Such a line
	// may be a row or a spreadsheet's padding, and is not among Rows.
	Empty []int64
}

// A grid reads a matrix in text.
type grid struct {
	*text
	Grid
	value      *column
	want       int64 // columns that the caller expects, or 0
	labelled   bool  // each row starts with a label
	lastRow    float64
	separators int // in the first row
}

// ReadGrid reads a matrix in text, whose numbers are all of one Column of a Schema. It
// visits every cell; an empty one is NaN. cols is the number of columns to prefer
// where "1,5" may be one number or two.
func ReadGrid(f *input.File, schema Schema, col int, opts Options, cols int64, visit func(row, col int64, x float64) error) (Grid, error) {
	r := newReader(f, schema, opts)
	g := &grid{text: newText(r, maxGridLine), value: &r.columns[col], want: cols}
	g.readTop(col)
	for g.err == nil && g.next() {
		g.noteEmpty()
		cells := g.inner()
		if g.labelled {
			g.addRowLabel(cells[0])
			cells = cells[1:]
		}
		g.checkRow(cells)
		for i := int64(0); i < g.Cols && g.err == nil; i++ {
			x := math.NaN()
			if i < int64(len(cells)) && len(cells[i]) > 0 && !IsNaN(cells[i]) {
				x = g.number(g.value, cells[i])
				g.Odd = g.Odd && (g.Rows == 0 || bytes.ContainsAny(cells[i], ".,e"))
			}
			if err := visit(g.Rows, i, x); err != nil {
				g.fail(err)
			}
		}
		g.Rows++
	}
	g.noteEmpty()
	if g.checkMarks(); g.Rows == 0 {
		g.Failf("the file holds no numbers")
	}
	g.One = g.value.scale.Apply(1)
	g.HasUnit, g.Odd = g.value.stated, g.Odd && g.Rows > 1
	return g.Grid, g.err
}

// noteEmpty records the lines of empty cells since the last row. Where rows have labels,
// or above pandas' header, they are no rows.
func (g *grid) noteEmpty() {
	const bytesPerLine = 24 // in a list that grows
	for ; g.empty > 0 && g.err == nil; g.empty-- {
		if !g.labelled && (g.Rows > 0 || !g.Numbered) {
			g.Reserve(bytesPerLine)
			g.Empty = append(g.Empty, g.Rows)
		}
	}
}

// readTop reads the titles and labels above the first row, and settles the unit.
func (g *grid) readTop(col int) {
	var above [][]byte // the cells of the last line that may be a header
	var stated byte
	for size := 0; !g.pending; {
		line, ok := g.nextLine()
		if !ok {
			break
		}
		if size > maxTitle {
			g.Failf("found no numbers in the first %d KiB", maxTitle>>10)
		}
		if len(line) > maxLine {
			if g.Reserve(maxCellBytes * int64(len(line)) / 2); g.err != nil {
				break
			}
		}
		if stated = cmp.Or(statedSeparator(line), stated); !isComment(line) && !isRule(line) && statedSeparator(line) == 0 {
			g.setSeparator(cmp.Or(stated, g.gridSeparator(line)))
			if g.splitRow(line); g.startsRows(above) {
				break
			}
			g.head.text = slices.Clone(g.row)
			g.splitRow(g.head.text)
			above, line = slices.Clone(g.inner()), g.head.text
		}
		g.empty = 0
		if size += min(len(line), maxTitle/4) + 1; len(line) < maxTitle {
			g.noteTitle(g.parseHeading(line), col)
		}
	}
	g.bindUnit(g.value, unitInTitles(g.head.titles, g.value.Column, true))
}

// inner returns the current cells, without the empty one before Markdown's first bar.
func (g *grid) inner() [][]byte {
	if g.sep != '|' {
		return g.cells
	}
	if row := bytes.TrimSpace(g.row); len(g.cells) > 1 && row[0] == '|' && row[len(row)-1] == '|' {
		return g.cells[1:]
	}
	return g.cells
}

// maxCellBytes is the memory that a cell of a line takes while the list of them grows.
const maxCellBytes = 3 * 24

// noteTitle takes what a line above the numbers says of them.
func (g *grid) noteTitle(h heading, col int) {
	g.head.titles = addTitle(g.head.titles, h.text)
	switch {
	case h.pyNN && len(h.names) == 3 && g.schema.Match(h.names[2]).Column == col:
		g.head.pyNN = true
	case h.pyNN, h.complete && h.known > 1:
		g.Failf("the header names the columns %s, so this is no matrix of %ss%s", input.Quote(h.names), g.value.Names[0], g.file.Remedy("; remove %s", "rows"))
	case len(h.names) == 1:
		if m := g.schema.Match(h.names[0]); m.Column == col {
			g.value.written = m.Unit
		} else if m.Column >= 0 && !h.commented && g.schema.Columns[m.Column].Unit != "" {
			g.Failf("the header says that these are no %ss", g.value.Names[0])
		}
	}
}

// oneNumber matches a number with a decimal comma or grouped digits, which could also be two.
var oneNumber = regexp.MustCompile(`^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[ .]\d{3})+),\d+(?:[eE][+-]?\d+)?|[1-9]\d{0,2},\d{3}\.\d+|[1-9]\d? \d{3}(?:\.\d+)?)$`)

// gridSeparator returns the first separator that cuts a line into nothing but numbers,
// or else the likeliest.
func (g *grid) gridSeparator(line []byte) byte {
	if at := remarkAt(line); at >= 0 {
		line = line[:at]
	}
	if string(line) == "0,1" && bytes.Contains(g.file.Head, []byte(".")) { // pandas' header
		return ','
	}
	if len(line) < maxName && g.want != 2 && g.opts.Decimal != "point" && !bytes.HasPrefix(g.head.text, []byte(",")) {
		if number, _ := unit.Split(string(line)); oneNumber.MatchString(number) && !bytes.Contains(g.head.text, []byte(",")) {
			return '\t'
		}
	}
	sample := line[:min(len(line), 1<<12)]
	for _, sep := range []byte(separators) {
		cells, _ := split(nil, sample, sep)
		if len(sample) < len(line) && len(cells) > 0 {
			cells = cells[:len(cells)-1]
		}
		if numbers, words := census(cells, IsNumber); numbers > 0 && words == 0 && bytes.IndexByte(bytes.TrimSpace(sample), sep) >= 0 {
			return sep
		}
	}
	if IsNumber(bytes.TrimSpace(sample)) {
		return '\t'
	}
	return likelySeparator(line, 0)
}

var (
	damagedNumber = regexp.MustCompile(`^[+-]?\.?\d\S*$`)
	spacedDigits  = regexp.MustCompile(`^[+-]?\d{1,3}( \d{3})+([.,]\d+)?$`)
	twoNumbers    = regexp.MustCompile(`\d\.\d+[ \t,;]+[+-]?\d+\.\d`)
	date          = regexp.MustCompile(`^\d+[-/]\d+[-/]\d+`)
)

// isCellNumber is [IsNumber] once the separator is settled, when spaces may group digits.
func isCellNumber(cell []byte) bool {
	number, _ := unit.Split(string(cell))
	return IsNumber(cell) || spacedDigits.MatchString(number)
}

// startsRows reports whether the current cells are the first row, given those of the
// line above, and settles the labels and the width.
func (g *grid) startsRows(above [][]byte) bool {
	cells := g.inner()
	if len(cells) == 0 {
		return false
	}
	numbers, words := census(cells[1:min(len(cells), maxColumns)], isCellNumber)
	first, number := cells[0], isCellNumber(cells[0])
	corner := len(above) > 1 && (len(above[0]) == 0 || among(string(above[0]), indexNames) || isPivotHeader(above))
	// Empty cells at the end are cut off: a raster's row may be ",1,", and a labelled one "0,,".
	separators := bytes.Count(g.row, []byte{g.sep})
	oneValue, onlyLabel := len(cells) == 2 && separators > 1 && g.sep != '|', len(cells) == 1 && separators == len(above)-1
	named := len(first) > 0 && !number && len(cells) > 2 && words == 0 && len(above) >= max(2, len(cells)-1)
	switch {
	case len(first) == 0 && !corner && (numbers == 0 || countsUp(cells[1:]) && !oneValue), !corner && !named && isPivotHeader(cells):
		return false // the labels of the columns
	case corner && (numbers > words || onlyLabel), named, len(above) == len(cells)-1 && g.unnamedIndex(g.row):
		g.labelled, cells = true, cells[1:]
		if corner || len(above) > len(cells) {
			above = above[1:]
		}
	case len(first) == 0 || number:
		if numbers < words {
			return false
		}
	case numbers <= words+1 && !twoNumbers.Match(g.row) && (len(cells) > 1 || !damagedNumber.Match(first) || date.Match(first)):
		return false
	}
	g.settleColumns(above, cells)
	return true
}

// isPivotHeader reports whether cells are the name of an index, and then the numbers of
// the columns, as pandas' pivot gives them.
func isPivotHeader(cells [][]byte) bool {
	return len(cells) > 2 && !isCellNumber(cells[0]) && IsNumber(cells[1]) && countsUp(cells[1:])
}

// settleColumns takes the width from the first row's numbers, and from the line above
// if that has their labels.
func (g *grid) settleColumns(above, cells [][]byte) {
	g.Cols, g.separators, g.pending = int64(len(cells)), bytes.Count(g.row, []byte{g.sep}), true
	if g.labelled || len(above) == len(cells) && len(cells) > 1 && bytes.Count(g.head.text, []byte{g.sep}) == g.separators {
		if g.Cols = max(g.Cols, int64(len(above))); !countsUp(above) {
			g.ColLabels = textOf(above)
		}
	} else if g.sep != ' ' && g.sep != '\t' && g.want == int64(g.separators+1) {
		g.Cols = g.want // the last cells are empty
	}
	g.Numbered = !g.labelled && g.ColLabels == nil && countsUp(cells) && string(cells[0]) == "0"
	g.Odd = g.Numbered
}

// countsUp reports whether the cells are 0, 1, 2... or 1, 2, 3..., bare or behind one
// word, as in R's V1, V2.
func countsUp(cells [][]byte) bool {
	if len(cells) == 0 {
		return false
	}
	stem := strings.TrimRight(string(cells[0]), "0123456789")
	first := slices.Index([]string{stem + "0", stem + "1"}, string(cells[0]))
	for i, cell := range cells {
		if first < 0 || string(cell) != stem+strconv.Itoa(first+i) {
			return false
		}
	}
	return !strings.ContainsAny(stem, ".,-")
}

func textOf(cells [][]byte) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = string(cell)
	}
	return texts
}

// addRowLabel keeps a label, unless all so far are rising numbers.
func (g *grid) addRowLabel(label []byte) {
	x, err := strconv.ParseFloat(string(label), 64)
	if err == nil && x != math.Trunc(x) {
		g.Failf("%.40q is no label of a row, although the line above the rows leaves room for those; write nan in an empty first cell", label)
	}
	if g.RowLabels == nil && err == nil && (g.Rows == 0 || x > g.lastRow) {
		g.lastRow, g.Gaps = x, g.Gaps || g.Rows > 0 && x != g.lastRow+1
		g.Late = g.Late || g.Rows == 0 && x > 1
		return
	}
	g.Reserve(int64(len(label)) + 64)
	g.RowLabels = append(g.RowLabels, string(label))
}

// checkRow demands the first row's width. Empty cells at the end may be among it.
func (g *grid) checkRow(cells [][]byte) {
	n := int64(len(cells))
	if n == g.Cols || n < g.Cols && g.sep != ' ' && bytes.Count(g.row, []byte{g.sep}) == g.separators {
		return
	}
	g.Failf("%d numbers, but the first row has %d; give every row of a matrix the same, with 0 or nan for none", n, g.Cols)
}
