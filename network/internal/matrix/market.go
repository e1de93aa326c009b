package matrix

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/textfile"
)

// A market reads a Matrix Market file: a banner, comments, a line of sizes, and the entries.
type market struct {
	*reader
	*Matrix
	lines  *bufio.Scanner
	line   int
	words  [][]byte
	mirror float64 // what an entry is multiplied by across the diagonal; 0 if there is no symmetry
}

func (r *reader) market() (*Matrix, error) {
	text, err := r.file.Stream()
	if err != nil {
		return nil, r.file.Errorf("%w", err)
	}
	m := &market{reader: r, Matrix: &Matrix{Sparse: true}, lines: bufio.NewScanner(text)}
	m.lines.Split(textfile.ScanLines)
	err = m.read()
	switch {
	case m.lines.Err() != nil:
		return nil, r.file.Errorf("%w", m.lines.Err())
	case err != nil:
		return nil, fmt.Errorf("%s:%d: %w", r.file.Name, m.line, err)
	}
	return m.Matrix, nil
}

// next moves to the next line that has words, and is the banner or no comment.
func (m *market) next(banner bool) bool {
	for m.lines.Scan() {
		m.line++
		m.words = slices.AppendSeq(m.words[:0], bytes.FieldsSeq(m.lines.Bytes()))
		if len(m.words) > 0 && (banner || m.words[0][0] != '%') {
			return true
		}
	}
	return false
}

func (m *market) read() error {
	m.next(true)
	banner := strings.Fields(strings.ToLower(strings.TrimLeft(m.lines.Text(), "% \t")))
	if len(banner) != 5 || banner[1] != "matrix" || banner[2] != "coordinate" && banner[2] != "array" {
		return errors.New(`a Matrix Market file starts with a line such as "%%MatrixMarket matrix coordinate real general"`)
	}
	listed := banner[2] == "coordinate"
	if m.Pattern = banner[3] == "pattern" && listed; !m.Pattern && !slices.Contains([]string{"real", "double", "integer", "unsigned-integer"}, banner[3]) {
		return fmt.Errorf("a Matrix Market file of %.20s values is not read; save real ones", banner[3])
	}
	var known bool
	if m.mirror, known = map[string]float64{"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[banner[4]]; !known {
		return fmt.Errorf("the symmetry %.20q is none of Matrix Market's", banner[4])
	}
	count, err := m.readSizes(listed)
	switch {
	case err != nil:
	case listed:
		err = m.readListed(count)
	default:
		err = m.readDense()
	}
	if err == nil && m.next(false) {
		return errors.New("there are more entries than the Matrix Market file's line of sizes says")
	}
	return err
}

func (m *market) readSizes(listed bool) (count int64, err error) {
	sizes := []*int64{&m.Rows, &m.Matrix.Cols, &count}
	if !listed {
		sizes = sizes[:2]
	}
	ok := m.next(false) && len(m.words) == len(sizes)
	for i := 0; ok && i < len(sizes); i++ {
		n, err := strconv.ParseUint(string(m.words[i]), 10, 32)
		*sizes[i], ok = int64(n), err == nil
	}
	switch {
	case !ok:
		return 0, fmt.Errorf("expected the Matrix Market file's %d sizes, each below 2^32", len(sizes))
	case m.mirror != 0 && m.Rows != m.Matrix.Cols:
		return 0, errors.New("the Matrix Market banner gives a symmetry, but the matrix is not square")
	}
	return count, nil
}

var errFewEntries = errors.New("there are fewer entries than the Matrix Market file's line of sizes says; it was cut short")

func (m *market) readListed(count int64) error {
	width := 3
	if m.Pattern {
		width = 2
	}
	var above, below bool
	for range count {
		if !m.next(false) {
			return errFewEntries
		} else if len(m.words) != width {
			return fmt.Errorf("%d numbers, but an entry of this Matrix Market file has %d", len(m.words), width)
		}
		row, rowErr := strconv.ParseInt(string(m.words[0]), 10, 64)
		col, colErr := strconv.ParseInt(string(m.words[1]), 10, 64)
		if rowErr != nil || colErr != nil || row < 1 || row > m.Rows || col < 1 || col > m.Matrix.Cols {
			return fmt.Errorf("%.20s, %.20s is no place in a Matrix Market matrix of %d by %d, which counts from 1", m.words[0], m.words[1], m.Rows, m.Matrix.Cols)
		}
		if above, below = above || row < col, below || row > col; above && below && m.mirror != 0 {
			return errors.New("the Matrix Market banner gives a symmetry, but both halves are listed and would count twice; write general in the banner")
		}
		if err := m.put(row-1, col-1); err != nil {
			return err
		}
	}
	return nil
}

// readDense reads column after column; with a symmetry, only the lower half of each.
func (m *market) readDense() error {
	for col := int64(0); col < m.Matrix.Cols && m.Rows > 0; col++ {
		var row int64
		if m.mirror != 0 {
			row = col + int64(1-m.mirror)/2 // a skew matrix has no diagonal
		}
		for ; row < m.Rows; row++ {
			if !m.next(false) {
				return errFewEntries
			} else if len(m.words) != 1 {
				return fmt.Errorf("%d numbers, but a Matrix Market array has one in a line", len(m.words))
			}
			if err := m.put(row, col); err != nil {
				return err
			}
		}
	}
	return nil
}

// put adds the entry whose value ends the line, and its mirror image.
func (m *market) put(row, col int64) (err error) {
	x := 1.0
	if word := m.words[len(m.words)-1]; !m.Pattern {
		if x, err = strconv.ParseFloat(string(word), 64); err != nil {
			return fmt.Errorf("%.40q is not a finite number", word)
		}
	}
	if err = m.add(row, col, x); err == nil && m.mirror != 0 && row != col {
		err = m.add(col, row, m.mirror*x)
	}
	return err
}
