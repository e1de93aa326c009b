package table_test

import (
	"archive/zip"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	ft "github.com/spikefit/spikefit/network/internal/filetest"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/table"
)

var schema = table.Schema{
	Columns: []table.Column{
		{Names: []string{"source", "i"}, Spare: []string{"pre_idx"}, Required: true},
		{Names: []string{"weight"}, Unit: "pA", PyNNUnit: "nA", UnitKey: "weight_unit", Required: true, Least: 1e-3},
		{Names: []string{"delay", "delays"}, Unit: "ms", UnitKey: "delay_unit", Most: 1e10},
	},
	Harmless: []string{"note", "j"},
	Splits:   []string{"trial"},
	Refused:  []table.Refusal{{Names: []string{"tau_rec"}, Why: "is trouble"}},
}

func readWarning(text string, opts table.Options) (rows [][3]float64, warnings []string, err error) {
	opts.Step = 0.05
	warnings, err = ft.Read("t", text, func(f *input.File) error {
		r, err := table.Open(f, schema, opts)
		if err != nil {
			return err
		}
		for r.Next() {
			row := [3]float64{float64(r.Int(0)), r.Float(1)}
			if r.Has(2) {
				row[2] = r.Float(2)
			}
			rows = append(rows, row)
		}
		return r.CheckUnits()
	})
	return rows, warnings, err
}

func readAll(text string, opts table.Options) ([][3]float64, error) {
	rows, _, err := readWarning(text, opts)
	return rows, err
}

func utf16(text string, order unicode.Endianness, bom unicode.BOMPolicy) string {
	text, _ = unicode.UTF16(order, bom).NewEncoder().String(text)
	return text
}

const plain = "source,weight_pA,delay_ms\n7,1234.5,0.15\n1200,-20,2\n"

var forms = map[string]string{
	"plain":               plain,
	"byte-order mark":     "\ufeff" + plain,
	"UTF-16":              utf16(plain, unicode.LittleEndian, unicode.UseBOM),
	"bare UTF-16":         utf16(plain, unicode.BigEndian, unicode.IgnoreBOM),
	"gzip":                ft.Gzip(utf16(plain, unicode.BigEndian, unicode.UseBOM)),
	"mixed line ends":     "source,weight_pA,delay_ms\r\n7,1234.5,0.15\r1200,-20,2",
	"code page":           "Ma\xdfe;;\nsource;weight;delay (\xb5s)\n7;1234,5;150\n1200;-20;2000\n",
	"titles":              "Export of weight data\nDate,2024-05-01\nRows,2\n\n,,\n" + plain + ",,\n# end\n",
	"two-row header":      "Cell,Synapse,\n" + plain,
	"units row":           "source,weight,delay\n-,nA,[s]\n7,1.2345,0.00015\n1200,-0.02,2e-3\n",
	"order and case":      "DELAY [MS] , Note, Weight in nA ,Source\n0.15,\"a, \"\"b\"\"\nc\",1.2345,7\n2,,-.02,1200\n",
	"unit like a plural":  "source,weight,delay_s\n7,1234.5,0.00015\n1200,-20,0.002\n",
	"broken first cell":   "note,source,weight,delay\n\"a\nb\",7,1234.5,0.15\n,1200,-20,2\n",
	"words":               "Source,Weight N A,Delay Ms\n7,1.2345,0.15\n1200,-0.02,2\n",
	"pandas":              ",source,weight,delay\n0,7,1234.5,0.15\n1,1200,-20,2\n",
	"pandas, spaces":      " source weight delay\n0 7 1234.5 0.15\n1 1200 -20 2\n",
	"index last":          "delay,weight,source,\n0.15,1234.5,7,0\n2,-20,1200,1\n",
	"NumPy":               "# made by a script\n# source weight delay\n7.0e+00 1.2345e+03 1.5e-01\n1.2e+03 -2.0e+01 2.0e+00\n",
	"NumPy, commas":       "# source weight delay\n7,1234.5,0.15\n1200,-20,2\n",
	"PyNN":                "# columns = ('i', \"j\", 'delay', 'weight')\n7.0\t0.0\t0.15\t1.2345\n1200.0 0.0 2.0 -0.02\n",
	"aligned":             "  source   weight (pA)  delay\n     7   1234.5\t 0.15\n  1200      -20     2 \n",
	"Excel's hint":        "sep=;\nsource;weight;delay;\n7;1.234,5;0,15;\n1\u00a0200;−20;2;\nTotal;1214,5;\n",
	"quoted commas":       "\"source\",\"weight\",\"delay\"\n\"7\",\"1234,5\",\"0,15\"\n1200,-20,2\n",
	"units in cells":      "source,weight,delay\n7,1.2345 nA,150us\n1200,-20 pA,2\n",
	"files end to end":    "# a\nsource\tweight\tdelay\n7\t1234.5\t0.15\t\n# a\nsource\tweight\tdelay\n1200\t-20\t2\t\n",
	"joined, with marks":  "\ufeffsource,weight,delay\n7,1234.5,0.15\n\ufeffsource,weight,delay\n1200,-20,2\n",
	"numbers in titles":   "2\nRun,3,seed,42\n" + plain,
	"count and comment":   "2\n# source weight delay\n7 1234.5 0.15\n1200 -20 2\n",
	"remarks":             "source weight delay # as drawn\n7 1234.5 0.15 # checked, twice\n1200 -20 2// 6\" long\n",
	"no remark":           "note,source,weight,delay\nrun #3,7,1234.5,0.15\nhttp://x,1200,-20,2\n",
	"R":                   "\"source\" \"weight\" \"delay\"\n\"1\" 7 1234.5 0.15\n\"2\" 1200 -20 2\n",
	"R, commas":           "\"source\",\"weight\",\"delay\"\n\"5\",7,1234.5,0.15\n\"9\",1200,-20,2\n",
	"Markdown":            "| source | weight | delay |\n|:--|--:|---|\n| 7 | 1234.5 | 0.15 |\n| 1200 | -20 | 2 |\n",
	"boxes":               "+---+---+\n| source | weight | delay |\n+===+===+\n| 7 | 1234.5 | 0.15 |\n+---+---+\n| 1200 | -20 | 2 |\n+---+---+\n",
	"units in a comment":  "# source weight delay\n# - nA us\n7 1.2345 150\n1200 -0.02 2000\n",
	"units in a title":    "# Weight is in nA, delays (s).\nsource,weight,delay\n7,1.2345,0.00015\n1200,-0.02,0.002\n",
	"a list of units":     "# units: nA, us\nsource,weight,delay\n7,1.2345,150\n1200,-0.02,2000\n",
	"other things' units": "# bias in nA\n# duration (s): 10\n# delay (s): 1\n# weights in A and B\nsource,weight,delay\n7,1234.5,0.15\n1200,-20,2\n",
	"columns of units":    "source,weight,unit,delay,delay_unit\n7,1.2345,nA,150,us\n1200,-20,pA,2,ms\n",
	"a spare name":        "pre_idx,weight,delay\n7,1234.5,0.15\n1200,-20,2\n",
	"a spare name loses":  "pre_idx,source,weight,delay,trial\n0,7,1234.5,0.15,4\n1,1200,-20,2,4.0\n",
	"parallel arrays":     ft.Archive(zip.Deflate, "i", ft.Ints(7, 1200), "weight_nA", ft.Floats("", 1.2345, -0.02), "note", ft.Words("a", ""), "delays", ft.Floats("2, 1", 0.15, 2)),
	"records":             ft.Array("[('source', '<u2'), ('', '|V2'), ('weight', '<f4'), ('delay', '<f8')]", false, "2,", []record{{7, 9, 1234.5, 0.15}, {1200, 9, -20, 2}}),
}

type record struct {
	Source, Padding uint16
	Weight          float32
	Delay           float64
}

var wantRows = [][3]float64{{7, 1234.5, 0.15}, {1200, -20, 2}}

func TestFormsOfOneTable(t *testing.T) {
	for name, text := range forms {
		if got, warnings, err := readWarning(text, table.Options{}); err != nil || warnings != nil || !cmp.Equal(got, wantRows) {
			t.Errorf("%s: got %v, %q, %v", name, got, warnings, err)
		}
	}
}

var names = []string{"source", "weight", "delay"}

func TestOptionsSettleDoubts(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		opts table.Options
	}{
		"no header":        {"0 7 1.2345 0.15\n0 1200 -0.02 2\n", table.Options{Columns: []string{"-", "source", "weight_nA", "delay"}}},
		"foreign names":    {"von;Gewicht (nA);Zeit\n7;1,2345;0,15\n1200;-0,02;2\n", table.Options{Columns: []string{"source", "weight", "delay"}}},
		"fallback":         {"7\t1234.5\t0.15\n1200\t-20\t2\n", table.Options{Fallback: []string{"source", "weight", "delay"}}},
		"grouping":         {"source;weight;delay\n7;1.234,5;0,15\n1.200;-20;2\n", table.Options{Decimal: "comma"}},
		"SI":               {"source,weight,delay_ms\n7,1.2345e-9,0.15\n1200,-2e-11,2\n", table.Options{System: table.SI}},
		"where":            {"trial,kind,source,weight,delay\n0,a,1,1,1\n1,A,7,1234.5,0.15\n1,b,1,1,1\n1.0,a,1200,-20,2\n", table.Options{Where: []string{"Trial=1", "kind = a"}}},
		"skipped":          {"trial,tau_rec,source,weight,delay\n0,5,7,1234.5,0.15\n1,5,1200,-20,2\n", table.Options{Skip: []string{"trial", "TAU REC"}}},
		"array":            {ft.Floats("2, 3", 7, 1234.5, 0.15, 1200, -20, 2), table.Options{Columns: names}},
		"array, Fortran":   {ft.Array("<f8", true, "2, 3", []float64{7, 1200, 1234.5, -20, 0.15, 2}), table.Options{Columns: names}},
		"stacked rows":     {ft.Gzip(ft.Floats("3, 2", 7, 1200, 1234.5, -20, 0.15, 2)), table.Options{Columns: names}},
		"stacked, Fortran": {ft.Array("<f8", true, "3, 2", []float64{7, 1234.5, 0.15, 1200, -20, 2}), table.Options{Columns: names}},
		"one of several":   {ft.Savez("x", ft.Ints(1), "list", ft.Floats("2, 3", 7, 1234.5, 0.15, 1200, -20, 2)), table.Options{Columns: names, Array: "list"}},
		"unnamed arrays":   {ft.Savez("arr_0", ft.Ints(7, 1200), "arr_1", ft.Floats("", 1234.5, -20), "arr_2", ft.Floats("", 0.15, 2)), table.Options{Columns: names}},
	} {
		if got, warnings, err := readWarning(c.text, c.opts); err != nil || warnings != nil || !cmp.Equal(got, wantRows) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestFaultsNameLineAndCause(t *testing.T) {
	const head = "source,weight,delay\n"
	for _, c := range []struct{ text, want string }{
		{"", "t:1: the file is empty"},
		{"1,2,3\n", `t:1: no header says what the columns and their units are; add one such as source,weight_pA,delay_ms, or list them with the key "columns"`},
		{"source,strength\n1,2\n", `t:1: no column "weight" among "source, strength"`},
		{"source,wieght_nA\n1,2\n", `t:1: unknown column "wieght_nA"; did you mean "weight_nA"?`},
		{"source,weight,delay_cycles\n1,2,3\n", `t:1: the column "delay_cycles" is not in a unit that spikefit knows`},
		{"source,weight,dealy\n1,2,3\n", `t:1: unknown column "dealy"; did you mean "delay"?`},
		{"source,height\n1,2\n", `t:1: no column "weight" among`},
		{"source,weight,tau_rec (ms)\n1,2,3\n", `t:1: the column "tau_rec (ms)" is trouble`},
		{"source,weight,Trial\n1,2,3\n1,2,4\n", `t:3: the column "Trial" splits the table`},
		{"source,weight\n1,2e-10\n", `t: the column "weight" has no unit and none of its values exceeds 2e-10, so it may be in A; set weight_unit to pA or A`},
		{"source,weight,delay\n1,2,3e11\n", `its values average 3e+11, so it may be in us; set delay_unit`},
		{"source,weight_pA,unit\n1,2,pA\n1,2,nA\n", "t:3: weight: this row's unit is nA, but the column's is pA"},
		{"source,weight,unit\n1,2,pA\n1,2,\n", "t:3: weight: unknown unit"},
		{"# source weight delay\n1 2 3\n# source delay weight\n1 3 2\n", "t:3: this header differs from that on line 1"},
		{"source weight\n1 2 3\n", "t:2: 3 cells"},
		{ft.Floats("1, 3", 1, 2, 3), `t: an array of shape [1 3] does not say what its columns are; list them with the key "columns"`},
		{ft.Savez("i", ft.Ints(1, 2), "weight", ft.Ints(1)), `t: the array "weight": has 1 values, but "i" has 2`},
		{ft.Savez("i", ft.Floats("", 1, 2.5), "weight", ft.Ints(1, 1)), `t: row [1]: source: "2.5" is not a whole number`},
		{ft.Savez("i", ft.Ints(1), "weight", ft.Ints(1)+"x"), "more data follows"},
		{"%%MatrixMarket matrix coordinate real general\n1 1 0\n", "Matrix Market"},
		{"memory_initialization_radix=2;\n", "initialises a memory (coe)"},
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
		{ft.Savez("xl/workbook.xml", ""), "save the table as CSV"},
		{ft.Gzip(plain)[:60], "damaged gzip data"},
		{ft.Gzip(plain + strings.Repeat(strings.Repeat("#", 1<<12)+"\n", 1<<14)), "expands more than"},
		{strings.Repeat("x", 2<<20), "t:1: the line is longer than the limit"},
		{strings.Repeat(strings.Repeat("title", 100)+"\n", 1000), "found no table"},
	} {
		if _, err := readAll(c.text, table.Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestWhatIsLeftOutIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"source,weight,decay,U2\n1,2,3,4\n": `t: the columns "decay", "U2" are unknown and left out; if that is right, say so with the key "skip_columns"`,
		"source,weight,\n1,2,0.5\n":         `t: the column "" is unknown`,
		"1,2,3\n" + plain:                   "t: 1 row of numbers above the header on line 2 left out",
		ft.Savez("dt", ft.Floats("", 1), "i", ft.Ints(1, 2), "weight", ft.Ints(1, 1)): `t: left out, for not having a value for each row: "dt"`,
	} {
		if _, warnings, err := readWarning(text, table.Options{}); err != nil || len(warnings) != 1 || !strings.HasPrefix(warnings[0], want) {
			t.Errorf("%.60q: got %q, %v, want %q", text, warnings, err, want)
		}
	}
}

func TestOptionsMustNameWhatIsThere(t *testing.T) {
	for want, opts := range map[string]table.Options{
		`the key "skip_columns" names the column "x"`: {Skip: []string{"x"}},
		`the key "where" is "source"`:                 {Where: []string{"source"}},
		`no row has "source=8"`:                       {Where: []string{"source=8"}},
	} {
		if _, err := readAll(plain, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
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
		if got, err := readAll(text, table.Options{System: table.NEST}); err != nil || !cmp.Equal(got, want) {
			t.Fatalf("%q: got %v, %v", text, got, err)
		}
	})
}

func FuzzReader(f *testing.F) {
	for _, text := range forms {
		f.Add(text, uint8(0))
	}
	options := []table.Options{{}, {Columns: names}, {Fallback: names}, {Decimal: "comma"}, {Decimal: "point"}, {Where: []string{"trial=4"}, Skip: []string{"note"}}}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		rows, err := readAll(text, options[int(choice)%len(options)])
		for _, row := range rows {
			if err == nil && (math.IsNaN(row[1]) || math.IsInf(row[1], 0)) {
				t.Fatalf("accepted %v", row)
			}
		}
	})
}
