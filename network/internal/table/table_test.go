package table

import (
	"bytes"
	"compress/gzip"
	"math"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

var testColumns = []Column{
	{Names: []string{"source", "i"}, Required: true},
	{Names: []string{"weight"}, Unit: "pA", UnitKey: "weight_unit", Required: true},
	{Names: []string{"delay", "delays"}, Unit: "ms", UnitKey: "delay_unit"},
}

func readAll(text string, opts Options) (rows [][3]float64, err error) {
	r, err := NewReader("t", iotest.HalfReader(strings.NewReader(text)), testColumns, opts)
	if err != nil {
		return nil, err
	}
	for r.Next() {
		row := [3]float64{float64(r.Int(0)), r.Float(1)}
		if r.Has(2) {
			row[2] = r.Float(2)
		}
		rows = append(rows, row)
	}
	return rows, r.Err()
}

func zipped(text string) string {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	_, _ = w.Write([]byte(text))
	w.Close()
	return b.String()
}

func utf16(text string, order unicode.Endianness, bom unicode.BOMPolicy) string {
	text, _ = unicode.UTF16(order, bom).NewEncoder().String(text)
	return text
}

const plain = "source,weight_pA,delay_ms\n7,1234.5,0.15\n1200,-20,2\n"

var forms = map[string]string{
	"plain":              plain,
	"byte-order mark":    "\ufeff" + plain,
	"UTF-16":             utf16(plain, unicode.LittleEndian, unicode.UseBOM),
	"bare UTF-16":        utf16(plain, unicode.BigEndian, unicode.IgnoreBOM),
	"gzip":               zipped(utf16(plain, unicode.BigEndian, unicode.UseBOM)),
	"mixed line ends":    "source,weight_pA,delay_ms\r\n7,1234.5,0.15\r1200,-20,2",
	"code page":          "Ma\xdfe;;\nsource;weight;delay (\xb5s)\n7;1234,5;150\n1200;-20;2000\n",
	"titles":             "Export of weight data\nDate,2024-05-01\nRows,2\n\n,,\n" + plain + ",,\n# end\n",
	"two-row header":     "Cell,Synapse,\n" + plain,
	"units row":          "source,weight,delay\n-,nA,[s]\n7,1.2345,0.00015\n1200,-0.02,2e-3\n",
	"order and case":     "DELAY [MS] , Note, Weight in nA ,Source\n0.15,\"a, \"\"b\"\"\nc\",1.2345,7\n2,,-.02,1200\n",
	"unit like a plural": "source,weight,delay_s\n7,1234.5,0.00015\n1200,-20,0.002\n",
	"broken first cell":  "note,source,weight,delay\n\"a\nb\",7,1234.5,0.15\n,1200,-20,2\n",
	"words":              "Source,Weight N A,Delay Ms\n7,1.2345,0.15\n1200,-0.02,2\n",
	"pandas":             ",source,weight,delay\n0,7,1234.5,0.15\n1,1200,-20,2\n",
	"pandas, spaces":     " source weight delay\n0 7 1234.5 0.15\n1 1200 -20 2\n",
	"index last":         "delay,weight,source,\n0.15,1234.5,7,0\n2,-20,1200,1\n",
	"NumPy":              "# made by a script\n# source weight delay\n7.0e+00 1.2345e+03 1.5e-01\n1.2e+03 -2.0e+01 2.0e+00\n",
	"NumPy, commas":      "# source weight delay\n7,1234.5,0.15\n1200,-20,2\n",
	"PyNN":               "# columns = ('i', \"j\", 'delay', 'weight')\n7.0\t0.0\t0.15\t1.2345\n1200.0 0.0 2.0 -0.02\n",
	"aligned":            "  source   weight (pA)  delay\n     7   1234.5\t 0.15\n  1200      -20     2 \n",
	"Excel's hint":       "sep=;\nsource;weight;delay;\n7;1.234,5;0,15;\n1\u00a0200;−20;2;\nTotal;1214,5;\n",
	"quoted commas":      "\"source\",\"weight\",\"delay\"\n\"7\",\"1234,5\",\"0,15\"\n1200,-20,2\n",
	"units in cells":     "source,weight,delay\n7,1.2345 nA,150us\n1200,-20 pA,2\n",
	"files end to end":   "# a\nsource\tweight\tdelay\n7\t1234.5\t0.15\t\n# a\nsource\tweight\tdelay\n1200\t-20\t2\t\n",
}

var wantRows = [][3]float64{{7, 1234.5, 0.15}, {1200, -20, 2}}

func TestFormsOfOneTable(t *testing.T) {
	for name, text := range forms {
		if got, err := readAll(text, Options{}); err != nil || !cmp.Equal(got, wantRows) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestOptionsSettleDoubts(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		opts Options
	}{
		"no header":     {"0 7 1.2345 0.15\n0 1200 -0.02 2\n", Options{Columns: []string{"-", "source", "weight_nA", "delay"}}},
		"foreign names": {"von;Gewicht (nA);Zeit\n7;1,2345;0,15\n1200;-0,02;2\n", Options{Columns: []string{"source", "weight", "delay"}}},
		"fallback":      {"7\t1234.5\t0.15\n1200\t-20\t2\n", Options{Fallback: []string{"source", "weight", "delay"}}},
		"grouping":      {"source;weight;delay\n7;1.234,5;0,15\n1.200;-20;2\n", Options{Decimal: "comma"}},
	} {
		if got, err := readAll(c.text, c.opts); err != nil || !cmp.Equal(got, wantRows) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestFaultsNameLineAndCause(t *testing.T) {
	const head = "source,weight,delay\n"
	for _, c := range []struct{ text, want string }{
		{"", "t:1: the file is empty"},
		{"1,2,3\n", `t:1: no header says what the columns and their units are; add one such as source,weight_pA,delay_ms, or list them with the key "columns"`},
		{"1,2,3\n" + plain, "t:1: no header"},
		{"source,strength\n1,2\n", `t:1: no column "weight" among "source, strength"`},
		{"source,wieght_nA\n1,2\n", `t:1: unknown column "wieght_nA"; did you mean "weight_pA"?`},
		{"source,weight,delay_steps\n1,2,3\n", `t:1: unknown column "delay_steps"`},
		{"source,i,weight\n1,2,3\n", `t:1: the columns "source" and "i" both mean source`},
		{"source,weight_nS\n1,2\n", "t:1: weight: nS is a unit of conductance"},
		{"source,weight (a.u.)\n1,2\n", "t:1: "},
		{head + "1,2,3\n\n1,2,5,3\n", "t:4: 4 cells, but the table has 3 columns"},
		{"source,weight,delay,\n1,2,5,3,\n", "t:2: 4 cells"},
		{"source weight delay\n1 2\n", "t:2: 2 cells"},
		{head + "1,,3\n", "t:2: weight: the cell is empty"},
		{head + "1,nan,3\n", `t:2: weight: "nan" is not a finite number`},
		{head + "1,2.5,3\n1,1e999,3\n", `t:3: weight: "1e999" is not a finite number`},
		{head + "1,2 mV,3\n", `t:2: weight: "2 mV" is not a finite number of pA`},
		{head + "#N/A,2,3\n", `t:2: source: "#N/A"`},
		{head + "1.5,2,3\n", `t:2: source: "1.5" is not a whole number`},
		{head + "1,\"2,3\n", "t:2: a quote is never closed"},
		{head + "1,2,3\nTotal,2,3\n1,2,3\n", "t:4: more rows follow a row of totals"},
		{head + "1,\"1,200\",3\n", `t:2: the mark in "1,200" may be decimal or group thousands`},
		{"source;weight\n1;1.200\n1;2,5\n", `t:3: "2,5" and "1.200" on line 2 have different decimal marks`},
		{"source;weight\n1;1.2.3\n", `t:2: weight: "1.2.3" is not a finite number`},
		{"PK\x03\x04", "save the table as CSV"},
		{zipped(plain)[:60], "damaged gzip data"},
		{zipped(plain + strings.Repeat(strings.Repeat("#", 1<<12)+"\n", 1<<14)), "expands more than"},
		{strings.Repeat("x", 2*maxLine), "t:1: the line is longer than the limit"},
		{strings.Repeat(strings.Repeat("title", 100)+"\n", 1000), "found no table"},
	} {
		if _, err := readAll(c.text, Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sep := rapid.SampledFrom([]string{",", ";", "\t", " ", ", "}).Draw(t, "separator")
		end := rapid.SampledFrom([]string{"\n", "\r\n", "\r", "\n\n"}).Draw(t, "line end")
		order := rapid.Permutation([]int{0, 1, 2}).Draw(t, "order")
		format := rapid.SampledFrom([]byte("efg")).Draw(t, "format")
		mark := map[bool]string{true: ",", false: "."}[sep == ";"]
		line := func(cells [3]string) string {
			return cells[order[0]] + sep + cells[order[1]] + sep + cells[order[2]] + end
		}
		text := rapid.SampledFrom([]string{"", "# ", "Title" + end}).Draw(t, "start") + line([3]string{"source", "weight", "delay"})
		number := rapid.Float64Range(-1e9, 1e9)
		var want [][3]float64
		for range rapid.IntRange(1, 30).Draw(t, "rows") {
			row := [3]float64{float64(rapid.Uint32().Draw(t, "source")), number.Draw(t, "weight"), number.Draw(t, "delay")}
			var cells [3]string
			for i, x := range row {
				cells[i] = strings.Replace(strconv.FormatFloat(x, format, -1, 64), ".", mark, 1)
			}
			want, text = append(want, row), text+line(cells)
		}
		if got, err := readAll(text, Options{}); err != nil || !cmp.Equal(got, want) {
			t.Fatalf("%q: got %v, %v", text, got, err)
		}
	})
}

func FuzzReader(f *testing.F) {
	for _, text := range forms {
		f.Add(text, uint8(0))
	}
	names := []string{"source", "weight", "delay"}
	options := []Options{{}, {Columns: names}, {Fallback: names}, {Decimal: "comma"}, {Decimal: "point"}}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		rows, err := readAll(text, options[int(choice)%len(options)])
		for _, row := range rows {
			if err == nil && (math.IsNaN(row[1]) || math.IsInf(row[1], 0)) {
				t.Fatalf("accepted %v", row)
			}
		}
	})
}
