package table

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/internal/unit"
)

// A heading is a line read as the names of columns.
type heading struct {
	names     []string
	units     []string // from a row of units below the names
	text      []byte
	line      int
	sep       byte
	known     int  // names that mean a Column
	complete  bool // every required Column is among them
	commented bool
	pyNN      bool
}

// readHeader reads up to the first row and binds the Columns to cells.
func (r *Reader) readHeader() {
	var head heading
	var sep byte
	var row []byte
	for titles := 0; row == nil; {
		line, ok := r.nextLine()
		if !ok {
			break
		}
		h := r.parseHeading(line)
		switch {
		case len(line) == 5 && bytes.EqualFold(line[:4], []byte("sep=")):
			sep = line[4]
		case h.complete && (!head.complete || !h.commented && head.commented || h.known >= head.known && h.commented == head.commented && !head.pyNN):
			head = h
		case h.commented:
			if h.known > head.known && !head.complete {
				head = h
			}
		case head.names != nil && head.units == nil && unitsRow(line, head.sep) != nil:
			head.units = unitsRow(line, head.sep)
		case head.complete && !head.commented, r.looksLikeRow(line):
			row = line
		case titles == maxTitle:
			r.Failf("found no table in the first %d lines", maxTitle)
		default:
			if titles++; !head.complete && (h.known >= head.known || head.commented && head.known == 0) {
				head = h
			}
		}
	}
	if r.err == nil {
		r.start(head, row, sep)
	}
}

// start settles the names and the separator. row is the first row, or nil.
func (r *Reader) start(head heading, row []byte, sep byte) {
	if !head.commented {
		r.header = head.text
	}
	switch {
	case r.opts.Columns != nil:
		head.names, head.units, head.complete = r.opts.Columns, nil, true
	case !head.complete && head.known == 0 && head.commented || head.names == nil:
		head = heading{names: r.opts.Fallback, line: r.line, complete: r.opts.Fallback != nil}
		if !head.complete || row != nil && r.chooseSeparator(row, sep, len(head.names)) == 0 {
			r.failHeaderless(row)
			return
		}
	}
	r.pyNN, r.width = head.pyNN, len(head.names)
	if row != nil && head.complete {
		if sep == 0 && !head.commented && r.width > 1 {
			sep = head.sep
		}
		if r.sep = r.chooseSeparator(row, sep, r.width); r.sep == 0 {
			r.sep = likelySeparator(row, sep)
		}
		r.splitRow(row)
		if r.sep == ' ' && len(r.cells) == r.width+1 && string(r.cells[0]) == "0" && bytes.HasPrefix(r.header, []byte(" ")) {
			head.names, r.width = slices.Insert(head.names, 0, ""), r.width+1 // pandas' index
		}
		r.checkWidth()
		r.pending = true
	}
	line := r.line
	if head.line > 0 {
		r.line = head.line
	}
	r.bind(head)
	r.line = line
}

func (r *Reader) failHeaderless(row []byte) {
	var names []string
	for _, c := range r.columns {
		if c.Required || c.UnitKey != "" {
			names = append(names, strings.TrimSuffix(c.Names[0]+"_"+c.Unit, "_"))
		}
	}
	if row == nil {
		r.Failf("the file is empty; expected a header such as %s", strings.Join(names, ","))
		return
	}
	r.Failf("no header says what the columns and their units are; add one such as %s%s",
		strings.Join(names, ","), r.Remedy(", or list them with %s", "columns"))
}

// chooseSeparator returns a separator that cuts row into width cells, or 0.
func (r *Reader) chooseSeparator(row []byte, prefer byte, width int) byte {
	for _, sep := range append([]byte{prefer}, separators...) {
		if cells, _ := split(nil, row, sep); sep != 0 && len(cells) == width && (width > 1 || sep != ' ') {
			return sep
		}
	}
	return 0
}

func likelySeparator(row []byte, prefer byte) byte {
	if prefer != 0 {
		return prefer
	}
	for _, sep := range []byte(separators) {
		if bytes.IndexByte(row, sep) >= 0 {
			return sep
		}
	}
	return '\t'
}

// looksLikeRow tells data from titles where no plain header marks the start.
// It errs towards data: a title taken for a row is refused, but a row taken for
// a title would be lost.
func (r *Reader) looksLikeRow(line []byte) bool {
	cells, _ := split(nil, line, likelySeparator(line, 0))
	var numbers, words int
	for _, cell := range cells {
		if isNumber(cell) {
			numbers++
		} else if len(cell) > 0 {
			words++
		}
	}
	if loose, _ := split(nil, line, ' '); allNumbers(loose) {
		return true
	}
	return numbers > words || numbers > 1 || numbers > 0 && len(cells) == len(r.opts.Columns)
}

var pyNNHeader = regexp.MustCompile(`^\s*columns\s*=\s*[\[(](.*)[\])][\s,;]*$`)

// parseHeading reads a line as names, with the separator that explains the most.
func (r *Reader) parseHeading(line []byte) heading {
	best := heading{text: slices.Clone(line), line: r.line, commented: isComment(line), known: -1}
	text := []byte(textfile.Readings(string(line))[0])
	if best.commented {
		text = bytes.TrimLeft(bytes.TrimLeft(text, " \t"), commentMarks)
	}
	if m := pyNNHeader.FindSubmatch(text); m != nil {
		best.pyNN, text = true, bytes.ReplaceAll(m[1], []byte("'"), []byte(`"`))
	}
	for _, sep := range []byte(separators) {
		if sep == ' ' && bytes.ContainsAny(text, ",;") {
			continue
		}
		h := best
		h.sep, h.names = sep, splitNames(text, sep)
		h.known, h.complete = r.recognise(h.names)
		// A sentence that mentions the columns is no header.
		if sep == ' ' && (h.commented || h.known == 1) && 2*h.known <= len(h.names) {
			continue
		}
		if h.known > best.known || h.known == best.known && sep != ' ' && len(h.names) > len(best.names) {
			best = h
		}
	}
	return best
}

func splitNames(text []byte, sep byte) []string {
	cells, _ := split(nil, text, sep)
	var names []string
	for _, cell := range cells {
		if sep == ' ' && len(names) > 0 && bytes.IndexAny(cell, "([") == 0 {
			names[len(names)-1] += string(cell)
		} else {
			names = append(names, string(cell))
		}
	}
	return names
}

// unitsRow returns the cells of a line that holds only units, or nil.
func unitsRow(line []byte, sep byte) []string {
	cells, _ := split(nil, line, sep)
	units := make([]string, len(cells))
	for i, cell := range cells {
		name := strings.Trim(textfile.Readings(string(cell))[0], "()[] ")
		if unit.Known(name) {
			units[i] = name
		} else if !slices.Contains([]string{"", "-", "#", "id", "index", "unit", "units"}, strings.ToLower(name)) {
			return nil
		}
	}
	if strings.Join(units, "") == "" {
		return nil
	}
	return units
}
