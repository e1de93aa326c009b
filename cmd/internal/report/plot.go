package report

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"regexp"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/spikefit/spikefit/internal/outdir"
)

// The colours of every plot. They stay apart for colour-blind readers.
var (
	black  = color.NRGBA{0x24, 0x2b, 0x33, 0xff} // text, axes and the golden model's lines
	grey   = color.NRGBA{0xc9, 0xcf, 0xd6, 0xff} // the golden model's areas
	blue   = color.NRGBA{0x00, 0x66, 0xb3, 0xff} // the design under test
	red    = color.NRGBA{0xc8, 0x3e, 0x00, 0xff} // what is beyond its limit
	orange = color.NRGBA{0xe6, 0x9f, 0x00, 0xff} // a third series
)

// newPlot returns an empty plot in the style of the reports. Axis labels should
// end in their unit: "weight (pA)".
func newPlot(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text = outdir.Printable(title)
	p.Title.TextStyle.Font, p.Title.TextStyle.Color = sans(11), black
	p.Title.Padding = 4
	p.Legend.TextStyle.Font, p.Legend.TextStyle.Color = sans(9), black
	p.Legend.Top = true
	p.X.Label.Text, p.Y.Label.Text = outdir.Printable(xLabel), outdir.Printable(yLabel)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = sans(9.5), black
		axis.Label.Padding = 3
		axis.Tick.Label.Font, axis.Tick.Label.Color = sans(9), black
		axis.Tick.Length, axis.Tick.Marker = 4, roundTicks{}
		axis.Color, axis.Tick.Color = black, black
		axis.Padding = 3
	}
	return p
}

func sans(size font.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

var (
	longDecimals = regexp.MustCompile(`(\.\d\d)\d+`)
	pathData     = regexp.MustCompile(`<path d="[^"]*"`)
)

// writeSVG writes a plot as an svg element, which serves as a file or inside a
// page. Its size is in points.
func writeSVG(w io.Writer, p *plot.Plot, width, height float64) error {
	canvas := vgsvg.New(vg.Length(width), vg.Length(height))
	p.Draw(draw.Crop(draw.New(canvas), 2, -6, 2, -2))
	var buf bytes.Buffer
	if _, err := canvas.WriteTo(&buf); err != nil {
		return fmt.Errorf("drawing %q: %w", p.Title.Text, err)
	}
	svg := buf.Bytes()
	svg = svg[bytes.Index(svg, []byte("<svg")):]
	svg = pathData.ReplaceAllFunc(svg, func(d []byte) []byte { return longDecimals.ReplaceAll(d, []byte("$1")) })
	// Arial has Liberation Sans's widths, and few desktops lack both.
	svg = bytes.ReplaceAll(svg, []byte("font-family:Liberation Sans;"), []byte("font-family:Liberation Sans,Arial,sans-serif;"))
	_, err := w.Write(svg)
	return err
}
