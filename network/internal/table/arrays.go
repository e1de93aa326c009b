package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/npy"
)

// An arrays is the source of rows for NumPy's files. It writes each value as text, so
// that a table means the same in either form.
type arrays struct {
	*Reader
	lanes   []lane
	cursors []*npy.Cursor
	left    int64 // rows
	pending bool  // cells holds a row that next has yet to deliver
}

// A lane is where one column's values come from.
type lane struct {
	cursor *npy.Cursor // nil if the value is in the element of the lane before
	format func(dst, element []byte) []byte
}

// openArrays takes as columns the arrays of an archive, the fields of records, or
// the columns or rows of one array.
func (r *Reader) openArrays() {
	s := &arrays{Reader: r}
	r.source, r.marks.decimal = s, "point"
	file, err := npy.Open(r.file)
	switch {
	case err != nil:
	case file.Sparse() && r.opts.Array == "":
		r.failHeader("this is a sparse matrix, and no table")
	case len(file.Names) > 1 && r.opts.Array == "":
		err = s.addParallel(file)
	default:
		var a *npy.Array
		if a, err = file.Choose(r.opts.Array, "array"); err == nil {
			err = s.addColumnsOf(a)
		}
	}
	if r.fail(err); r.err != nil {
		return
	}
	if r.opts.Columns != nil {
		if len(r.opts.Columns) != len(s.lanes) {
			r.Failf("%s has %d names for the %d columns %s", r.file.Key("columns"), len(r.opts.Columns), len(s.lanes), input.Quote(r.head.names))
		}
		r.head = r.renamed(r.head)
	}
	s.pending = s.next()
}

// add appends a column for each field of an array, starting at one of its elements.
func (s *arrays) add(a *npy.Array, name string, element int64) error {
	cursor, err := a.From(element)
	if err != nil {
		return err
	}
	s.cursors = append(s.cursors, cursor)
	for _, field := range a.Fields {
		format, err := field.Formatter()
		if err != nil {
			return err
		}
		if a.Records() {
			name = field.Name
		}
		s.lanes, s.head.names, cursor = append(s.lanes, lane{cursor, format}), append(s.head.names, name), nil
	}
	return nil
}

// addParallel takes the arrays that are as long as the first with a known name.
func (s *arrays) addParallel(file *npy.File) error {
	if len(file.Names) > maxColumns {
		return fmt.Errorf("more than the limit of %d arrays", maxColumns)
	}
	first := max(0, slices.IndexFunc(file.Names, func(name string) bool { return s.schema.Match(name).Column >= 0 }))
	model, err := file.Array(file.Names[first])
	if err != nil {
		return err
	}
	if s.left = model.Count; len(model.Dimensions()) > 1 {
		s.failHeader("holds %d arrays (%s); choose one with %s", len(file.Names), input.Quote(file.Names), s.file.Key("array"))
		return nil
	}
	var others []string
	for _, name := range file.Names {
		skipped := slices.Contains(s.opts.Skip, name)
		if skipped {
			s.opts.Skip = slices.DeleteFunc(slices.Clone(s.opts.Skip), func(other string) bool { return other == name })
			continue
		}
		a, err := file.Array(name)
		switch {
		case err != nil:
		case a.Count == s.left && len(a.Dimensions()) <= 1:
			err = s.add(a, name, 0)
		case s.schema.Match(name).Column >= 0:
			err = fmt.Errorf("has %d values, but %q has %d; give one for each row%s", a.Count, model.Name, s.left, s.SkipRemedy(". To do without the array"))
		default:
			others = append(others, name)
		}
		if err != nil {
			return fmt.Errorf("the array %.40q: %w", name, err)
		}
	}
	if others != nil {
		s.file.Warnf("left out, for not having a value for each row: %s%s", input.Quote(others), s.SkipRemedy("; if that is right"))
	}
	return nil
}

// addColumnsOf takes an array whose rows are the table's or, if only that fits the
// user's names, whose rows are the table's columns.
func (s *arrays) addColumnsOf(a *npy.Array) error {
	width := int64(len(s.opts.Columns))
	if s.left = a.Count; len(a.Dimensions()) <= 1 && (a.Records() || width == 1 || width == 0 && s.schema.Match(a.Name).Column >= 0) {
		return s.add(a, a.Name, 0)
	}
	if _, err := a.Fields[0].Formatter(); err != nil {
		return err
	}
	switch {
	case a.Records():
		return errors.New("the records lie in more than one dimension; save them with ravel()")
	case width == 0:
		s.failHeader("an array of shape %.60s does not say what its columns are; list them with %s", fmt.Sprint(a.Shape), s.file.Key("columns"))
		return nil
	case a.Count > 0 && (len(a.Shape) != 2 || !slices.Contains(a.Shape, width)) || width > maxColumns:
		return fmt.Errorf("an array of shape %.60s has no %d columns, as %s says", fmt.Sprint(a.Shape), width, s.file.Key("columns"))
	}
	s.left /= width
	if inTurn := a.Count == 0 || (a.Shape[1] == width) != a.Fortran; inTurn {
		err := s.add(a, "", 0)
		s.lanes, s.head.names = slices.Repeat(s.lanes, int(width)), slices.Repeat(s.head.names, int(width))
		return err
	}
	for i := range width {
		if err := s.add(a, "", i*s.left); err != nil {
			return err
		}
	}
	return nil
}

func (s *arrays) next() bool {
	if s.pending {
		s.pending = false
		return true
	}
	if s.left == 0 {
		for _, cursor := range s.cursors {
			s.fail(cursor.End())
		}
		s.cursors = nil
		return false
	}
	if s.cells == nil {
		s.cells = make([][]byte, len(s.lanes))
	}
	s.left, s.line = s.left-1, s.line+1
	var element []byte
	for i, lane := range s.lanes {
		if lane.cursor != nil {
			var err error
			if element, err = lane.cursor.Next(); err != nil {
				s.fail(err)
				return false
			}
		}
		s.cells[i] = lane.format(s.cells[i][:0], element)
	}
	return true
}
