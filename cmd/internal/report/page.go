package report

import (
	_ "embed" // for the page's template and style
	"fmt"
	"html/template"
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
)

// A page is an HTML report. The template escapes all of its text.
type page struct {
	Opening  opening
	Lead     *block // the figure under the opening, if any
	Tiles    []tile
	Sections []section
	Version  string
}

// A tone colours text by what it means. Its values are CSS classes.
type tone string

const (
	good    tone = "good"
	bad     tone = "bad"
	unsure  tone = "unsure"
	neutral tone = ""
)

// A tile is one headline figure.
type tile struct {
	Label, Value, Detail string
	Tone                 tone
}

type section struct {
	Title  string
	Blocks []block
}

// A block shows those of its parts that are set, in this order.
type block struct {
	Fold     string // hides the rest behind this summary until it is clicked
	Heading  string
	Text     string
	Warnings []string
	Legend   []legendKey
	Figures  []figure
	Table    *Table
	Grids    []grid
	Code     string
	Caption  string
}

// A figure is a plot and its size in points. The page scales it to its column.
type figure struct {
	plot          *plot.Plot
	width, height float64
}

// The widths of figures that stand three abreast, two abreast, alone, or across the page.
const (
	third = 255
	half  = 330
	whole = 380
	wide  = 640
)

// SVG draws the figure.
func (f figure) SVG() (template.HTML, error) {
	var svg strings.Builder
	err := writeSVG(&svg, f.plot, f.width, f.height)
	return template.HTML(svg.String()), err // the canvas escapes every label
}

// Class names the CSS class for a row of figures of this width.
func (f figure) Class() string {
	return map[float64]string{third: "thirds", half: "halves", whole: "whole", wide: "wide"}[f.width]
}

// Label describes the figure to a screen reader.
func (f figure) Label() string {
	return strings.TrimSpace(f.plot.Title.Text + " " + f.plot.Y.Label.Text + " against " + f.plot.X.Label.Text)
}

// A legendKey explains one kind of mark.
type legendKey struct {
	Mark  string // a CSS class: area, line, dash, dot, ring or tick
	Color color.NRGBA
	Label string
}

// A grid is a heat map, set as a table so that its numbers can be read.
type grid struct {
	Title            string
	RowAxis, ColAxis string
	Rows, Cols       []string
	Cells            [][]gridCell
}

// newGrid returns a grid of empty cells.
func newGrid(title, rowAxis string, rows []string, colAxis string, cols []string) grid {
	g := grid{Title: title, RowAxis: rowAxis, Rows: rows, ColAxis: colAxis, Cols: cols}
	for range rows {
		g.Cells = append(g.Cells, make([]gridCell, len(cols)))
	}
	return g
}

type gridCell struct {
	Text, Hint string
	Fill       color.NRGBA
}

// shade mixes c into white, from none at 0 to as much at 1 as leaves dark text
// readable.
func shade(c color.NRGBA, strength float64) color.NRGBA {
	share := 0.6 * min(max(strength, 0), 1)
	mix := func(x uint8) uint8 { return uint8(255 - share*float64(255-x)) }
	return color.NRGBA{mix(c.R), mix(c.G), mix(c.B), 255}
}

// add appends a section, unless it has no blocks.
func (p *page) add(title string, blocks ...block) {
	if len(blocks) > 0 {
		p.Sections = append(p.Sections, section{title, blocks})
	}
}

func (p *page) write(w io.Writer) error {
	t, err := template.New("page").Funcs(template.FuncMap{
		"style":  func() template.CSS { return template.CSS(pageCSS) },
		"anchor": func(title string) string { return strings.ToLower(strings.ReplaceAll(title, " ", "-")) },
		"hex":    func(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) },
		"failed": func(cell string) bool { return strings.HasSuffix(cell, failMark) },
	}).Parse(pageHTML)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}
