package report

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// line joins points.
func line(points plotter.XYs, c color.Color, width vg.Length) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: width}}
}

// dashed joins points with dashes.
func dashed(points plotter.XYs, c color.Color) *plotter.Line {
	l := line(points, c, 1.1)
	l.Dashes = []vg.Length{3, 2}
	return l
}

// area fills an outline.
func area(outline plotter.XYs, c color.Color) *plotter.Polygon {
	return &plotter.Polygon{XYs: []plotter.XYs{outline}, Color: c}
}

// box is the outline of a rectangle.
func box(x0, y0, x1, y1 float64) plotter.XYs {
	return plotter.XYs{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}}
}

// dots marks points with discs.
func dots(points plotter.XYs, c color.Color) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: 3, Shape: draw.CircleGlyph{}}}
}

// rings marks points with circles.
func rings(points plotter.XYs, c color.Color) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: 3, Shape: ringGlyph{}}}
}

// labels writes a few words above and to the right of each point.
func labels(points plotter.XYLabels) *plotter.Labels {
	style := text.Style{Color: black, Font: sans(8), Handler: plot.DefaultTextHandler}
	return &plotter.Labels{XYs: points.XYs, Labels: points.Labels, TextStyle: slices.Repeat([]text.Style{style}, len(points.XYs)), Offset: vg.Point{X: 6, Y: 5}}
}

// verdictMark marks a point that passes, fails or was not judged.
func verdictMark(at plotter.XYs, v validate.Verdict) *plotter.Scatter {
	switch v {
	case validate.Pass:
		return dots(at, blue)
	case validate.Fail:
		return dots(at, red)
	}
	return rings(at, blue)
}

// ringGlyph is a circle with a stronger line than gonum's.
type ringGlyph struct{}

func (ringGlyph) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	var p vg.Path
	p.Move(vg.Point{X: at.X + style.Radius, Y: at.Y})
	p.Arc(at, style.Radius, 0, 2*math.Pi)
	c.SetLineStyle(draw.LineStyle{Color: style.Color, Width: 1.1})
	c.Stroke(p)
}

// staircase is the outline of a histogram, from the axis and back to it.
func staircase(start, width float64, heights []float64) plotter.XYs {
	points := plotter.XYs{{X: start}}
	for i, h := range heights {
		left := start + float64(i)*width
		points = append(points, plotter.XY{X: left, Y: h}, plotter.XY{X: left + width, Y: h})
	}
	return append(points, plotter.XY{X: start + float64(len(heights))*width})
}

// specks draws thousands of points as one path, which keeps a page small.
type specks struct {
	plotter.XYs
	color color.Color
}

func (s specks) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	var path vg.Path
	for _, point := range s.XYs {
		at := vg.Point{X: x(point.X), Y: y(point.Y)}
		path.Move(at)
		path.Line(at.Add(vg.Point{X: 0.9}))
	}
	c.SetLineStyle(draw.LineStyle{Color: s.color, Width: 1.3})
	c.Stroke(path)
}

// nameRows labels the y axis with names, the first at the top. Row i is centred
// on y = -i.
func nameRows(p *plot.Plot, names []string) {
	var ticks plot.ConstantTicks
	for i, name := range names {
		ticks = append(ticks, plot.Tick{Value: -float64(i), Label: shorten(name)})
	}
	p.Y.Tick.Marker, p.Y.Tick.Length = ticks, 0
	p.Y.Width = 0
	p.Y.Min, p.Y.Max = 0.5-float64(len(names)), 0.5
}

// shorten cuts a name to what a plot has room for.
func shorten(name string) string {
	const longest = 18
	runes := []rune(outdir.Printable(name))
	if len(runes) <= longest {
		return string(runes)
	}
	return string(runes[:longest/2]) + "…" + string(runes[len(runes)-longest/2+1:])
}

// roundTicks marks an axis at about five multiples of 1, 2 or 5 times a power
// of ten.
type roundTicks struct{}

func (roundTicks) Ticks(low, high float64) []plot.Tick {
	span := high - low
	step := math.Pow(10, math.Floor(math.Log10(span/6)))
	for _, factor := range []float64{2, 2.5, 2} {
		if span/step > 6 {
			step *= factor
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	var ticks []plot.Tick
	for i := range 7 {
		x := (math.Ceil(low/step-1e-9)+float64(i))*step + 0 // adding 0 turns -0 into 0
		if x > high+step*1e-9 {
			break
		}
		label := strconv.FormatFloat(x, 'f', decimals, 64)
		if decimals == 0 {
			label = prose.Number(x)
		}
		ticks = append(ticks, plot.Tick{Value: min(max(x, low), high), Label: label})
	}
	return ticks
}

// logTicks marks a logarithmic axis at 1, 2 and 5 times the powers of ten.
type logTicks struct{}

func (logTicks) Ticks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power++ {
		for _, digit := range []float64{1, 2, 5} {
			if x := digit * math.Pow(10, power); x >= low && x <= high {
				ticks = append(ticks, plot.Tick{Value: x, Label: prose.Number(x)})
			}
		}
	}
	return ticks
}
