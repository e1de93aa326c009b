// Package report presents results: tables for the terminal, plots, and HTML
// pages that need no other file.
package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/jedib0t/go-pretty/v6/table"
	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/spikefit/spikefit/internal/outdir"
)

// Width is the number of terminal columns that output keeps within.
const Width = 100

// A Table is rows of text, for the terminal or a page.
type Table struct {
	Header []string // nil for none
	Rows   [][]string
	// Align has a letter for each column, l for left or r for right. Columns
	// beyond its end are aligned right.
	Align string
}

// Add appends a row, formatting each cell as fmt.Sprint does.
func (t *Table) Add(cells ...any) {
	row := make([]string, len(cells))
	for i, c := range cells {
		row[i] = fmt.Sprint(c)
	}
	t.Rows = append(t.Rows, row)
}

// Left reports whether a column is aligned left.
func (t Table) Left(column int) bool { return column < len(t.Align) && t.Align[column] == 'l' }

// Print writes the table, indented, wrapping its widest columns as far as is
// needed to fit Width.
func (t Table) Print(w io.Writer) {
	tw := table.NewWriter()
	style := table.StyleDefault
	style.Options = table.OptionsNoBordersAndSeparators
	style.Box.PaddingLeft, style.Box.PaddingRight = "  ", ""
	style.Format.Header = text.FormatDefault
	tw.SetStyle(style)
	tw.SuppressTrailingSpaces()
	if t.Header != nil {
		tw.AppendHeader(printableRow(t.Header))
	}
	for _, row := range t.Rows {
		tw.AppendRow(printableRow(row))
	}
	var columns []table.ColumnConfig
	for i, width := range t.widths() {
		align := text.AlignRight
		if t.Left(i) {
			align = text.AlignLeft
		}
		columns = append(columns, table.ColumnConfig{
			Number: i + 1, Align: align, AlignHeader: align, WidthMax: width, WidthMaxEnforcer: text.WrapSoft,
		})
	}
	tw.SetColumnConfigs(columns)
	fmt.Fprintln(w, tw.Render())
}

func printableRow(cells []string) table.Row {
	row := make(table.Row, len(cells))
	for i, c := range cells {
		row[i] = outdir.Printable(c)
	}
	return row
}

// widths returns the width to allow each column.
func (t Table) widths() []int {
	const gap, narrowest = 2, 8
	var widths []int
	for _, row := range append([][]string{t.Header}, t.Rows...) {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], text.StringWidthWithoutEscSequences(outdir.Printable(cell)))
		}
	}
	total := 0
	for _, w := range widths {
		total += w + gap
	}
	for ; total > Width && slices.Max(widths) > narrowest; total-- {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	return widths
}

// Paragraph writes s wrapped to Width, after a prefix under which the later
// lines are indented. Words, and so paths, are never broken.
func Paragraph(w io.Writer, prefix, s string) {
	indent := text.StringWidthWithoutEscSequences(prefix)
	line, used := prefix, indent
	for word := range strings.FieldsSeq(s) {
		word = outdir.Printable(word)
		width := text.StringWidthWithoutEscSequences(word)
		if used > indent && used+1+width > Width {
			fmt.Fprintln(w, line)
			line, used = strings.Repeat(" ", indent), indent
		}
		if used > indent {
			line, used = line+" ", used+1
		}
		line, used = line+word, used+width
	}
	fmt.Fprintln(w, line)
}
