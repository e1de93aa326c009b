package lut_test

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/x448/float16"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/fixedpoint/lut"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
)

func forNormal(kind lut.Kind, bins int, mean, std float64) (*lut.Table, error) {
	d, err := lut.Normal(mean, std)
	if err != nil {
		return nil, err
	}
	return d.Table(kind, bins)
}

func forSample(kind lut.Kind, bins int, weights []float64) (*lut.Table, error) {
	d, err := lut.Sample(weights)
	if err != nil {
		return nil, err
	}
	return d.Table(kind, bins)
}

func near(t interface{ Errorf(string, ...any) }, what string, got, want, tolerance float64) {
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}

func draw(n int, weight func(*rand.Rand) float64) []float64 {
	r := rand.New(rand.NewPCG(1, 2))
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = weight(r)
	}
	return weights
}

func replace(t *lut.Table, weights []float64) []float64 {
	out := make([]float64, len(weights))
	for i, w := range weights {
		out[i] = t.Values[t.Index(w)]
	}
	return out
}

func TestNormalTablesMatchTheReference(t *testing.T) {
	file := simtest.Must(os.Open(testenv.Root(t, "testdata", "normal-tables.csv")))
	defer file.Close()
	for _, row := range simtest.Must(csv.NewReader(file).ReadAll())[1:] {
		bins := simtest.Must(strconv.Atoi(row[0]))
		for _, p := range [][2]float64{{0, 1}, {87.81, 8.781}, {-351.24, 35.124}} {
			mean, std := p[0], p[1]
			d := simtest.Must(lut.Normal(mean, std))
			naive := d.Effect(simtest.Must(d.Table(lut.Naive, bins)), false)
			near(t, row[0]+" naive bins: deviation", naive.Std/std, simtest.Must(strconv.ParseFloat(row[1], 64)), 1e-9)

			table := simtest.Must(d.Table(lut.Moment, bins))
			reach := (table.Values[bins-1] - mean) / std * float64(bins) / float64(bins-1)
			near(t, row[0]+" moment bins: half-width", reach, simtest.Must(strconv.ParseFloat(row[2], 64)), 1e-8)
			moment := d.Effect(table, false)
			near(t, row[0]+" moment bins: mean", moment.Mean, mean, 1e-10*std)
			near(t, row[0]+" moment bins: deviation", moment.Std, std, 1e-10*std)
		}
	}
}

func TestMomentBecomesNaiveAt65536Bins(t *testing.T) {
	naive, moment := simtest.Must(forNormal(lut.Naive, 1<<16, 10, 1)), simtest.Must(forNormal(lut.Moment, 1<<16, 10, 1))
	if !slices.Equal(naive.Values, moment.Values) {
		t.Error("the tables differ")
	}
}

func TestTablesByHand(t *testing.T) {
	for _, c := range []struct {
		name    string
		kind    lut.Kind
		bins    int
		weights []float64
		want    []float64
	}{
		{"one bin is the mean", lut.Naive, 1, []float64{1, 2, 6}, []float64{3}},
		{"naive spreads 2.5 deviations", lut.Naive, 2, []float64{9, 11}, []float64{7.5, 12.5}},
		{"naive stops at zero", lut.Naive, 2, []float64{1, 3}, []float64{1.75, 5.25}},
		{"no spread", lut.Moment, 4, []float64{-0.1, -0.1, -0.1}, []float64{-0.1}},
		{"more bins than weights", lut.Moment, 8, []float64{5, 1, 5, -2}, []float64{-2, 1, 5}},
		{"two moment bins", lut.Moment, 2, []float64{3, 9, 11, 17}, []float64{5, 15}},
		{"three clusters", lut.KMeans, 3, []float64{1, 2, 10, 12, 100, 104}, []float64{1.5, 11, 102}},
		{"linear", lut.Linear, 4, []float64{1, 6}, []float64{0, 2, 4, 6}},
		{"linear, negative", lut.Linear, 4, []float64{-1, -6}, []float64{-6, -4, -2, 0}},
		{"linear, both signs", lut.Linear, 6, []float64{-1, 6}, []float64{-6, -3, 0, 3, 6}},
		{"float16", lut.Float16, 0, []float64{2047.5, 2051}, []float64{2047, 2048, 2050, 2052}},
	} {
		got := simtest.Must(forSample(c.kind, c.bins, c.weights)).Values
		if diff := cmp.Diff(c.want, got, cmpopts.EquateApprox(1e-14, 0)); diff != "" {
			t.Errorf("%s: %s", c.name, diff)
		}
	}
}

func TestEdgeGoesToTheLargerValue(t *testing.T) {
	table := simtest.Must(forNormal(lut.Moment, 2, 10, 1))
	if below, at := table.Index(math.Nextafter(10, 0)), table.Index(10); below != 0 || at != 1 {
		t.Errorf("indices below and at the edge = %d, %d", below, at)
	}
}

// The optimum for a normal variable is from Max (1960), "Quantizing for minimum distortion".
func TestKMeansFindsTheLloydMaxQuantizer(t *testing.T) {
	d := simtest.Must(lut.Normal(100, 1))
	table := simtest.Must(d.Table(lut.KMeans, 8))
	for i, want := range []float64{0.2451, 0.7560, 1.344, 2.152} {
		near(t, "level", table.Values[4+i]-100, want, 5e-3)
	}
	near(t, "squared error", math.Pow(d.Effect(table, false).RMSError, 2), 0.03454, 2e-5)
}

func TestAnySampleKeepsSignsAndMoments(t *testing.T) {
	magnitude := rapid.OneOf(rapid.Float64Range(1e-3, 1e3), rapid.SampledFrom([]float64{0, 1, 2, 500}))
	rapid.Check(t, func(t *rapid.T) {
		weights := rapid.SliceOfN(magnitude, 1, 60).Draw(t, "magnitudes")
		negative := rapid.SampledFrom([]int{0, len(weights) / 2, len(weights)}).Draw(t, "negative")
		for i := range negative {
			weights[i] = -weights[i]
		}
		bins := rapid.IntRange(2, 12).Draw(t, "bins")
		mixed := slices.Min(weights) < 0 && slices.Max(weights) > 0
		mean, std := stat.PopMeanStdDev(weights, nil)
		for _, kind := range []lut.Kind{lut.Naive, lut.Moment, lut.KMeans, lut.Linear} {
			if kind == lut.Linear && mixed && bins == 2 {
				continue
			}
			table := simtest.Must(forSample(kind, bins, weights))
			if len(table.Values) > bins || !slices.IsSorted(table.Values) || !slices.IsSorted(table.Edges) {
				t.Fatalf("%v: malformed table %v", kind, table)
			}
			got := replace(table, weights)
			for i, w := range weights {
				other := table.Values[table.IndexStochastic(w, uint32(i)*0x9e3779b9)]
				if w*got[i] < 0 || w*other < 0 {
					t.Fatalf("%v: %g became %g or %g", kind, w, got[i], other)
				}
			}
			gotMean, gotStd := stat.PopMeanStdDev(got, nil)
			if kind == lut.Moment || kind == lut.KMeans {
				near(t, kind.String()+" mean", gotMean, mean, 1e-9)
			}
			if kind == lut.Moment && (!mixed || bins >= 4) && len(weights) > 1 {
				near(t, "deviation", gotStd, std, 1e-8)
			}
		}
	})
}

func TestTablesForDistributionsFitTheirDraws(t *testing.T) {
	sigma := math.Sqrt(math.Log(2))
	for name, c := range map[string]struct {
		d      *lut.Distribution
		weight func(*rand.Rand) float64
	}{
		"lognormal":   {simtest.Must(lut.Lognormal(-3, 3)), func(r *rand.Rand) float64 { return -3 * math.Exp(sigma*r.NormFloat64()-sigma*sigma/2) }},
		"wide normal": {simtest.Must(lut.Normal(1, 2)), func(r *rand.Rand) float64 { return max(0, 1+2*r.NormFloat64()) }},
		"uniform":     {simtest.Must(lut.Uniform(1, 5)), func(r *rand.Rand) float64 { return 1 + 4*r.Float64() }},
	} {
		weights := draw(400_000, c.weight)
		mean, std := stat.PopMeanStdDev(weights, nil)
		for _, bins := range []int{2, 5, 64} {
			table := simtest.Must(c.d.Table(lut.Moment, bins))
			if table.Values[0]*mean <= 0 || table.Values[bins-1]*mean <= 0 {
				t.Errorf("%s: values %v lose the sign", name, table.Values)
			}
			e := c.d.Effect(table, false)
			near(t, name+": expected mean", e.Mean, e.OriginalMean, 1e-4*std)
			near(t, name+": expected deviation", e.Std, e.OriginalStd, 1e-4*std)
			gotMean, gotStd := stat.PopMeanStdDev(replace(table, weights), nil)
			near(t, name+": mean of draws", gotMean, mean, 0.005*std)
			near(t, name+": deviation of draws", gotStd, std, 0.015*std)
		}
	}
}

func TestEffectMatchesDraws(t *testing.T) {
	d := simtest.Must(lut.Normal(10, 4))
	table := simtest.Must(d.Table(lut.Linear, 8))
	weights := draw(200_000, func(r *rand.Rand) float64 { return max(0, 10+4*r.NormFloat64()) })
	r := rand.New(rand.NewPCG(3, 4))
	for _, stochastic := range []bool{false, true} {
		got := replace(table, weights)
		var squared, zeroed float64
		for i, w := range weights {
			if stochastic {
				got[i] = table.Values[table.IndexStochastic(w, r.Uint32())]
			}
			squared += (got[i] - w) * (got[i] - w) / float64(len(weights))
			if got[i] == 0 && w != 0 {
				zeroed += 1 / float64(len(weights))
			}
		}
		mean, std := stat.PopMeanStdDev(got, nil)
		e := d.Effect(table, stochastic)
		near(t, "mean", e.Mean, mean, 0.03)
		near(t, "deviation", e.Std, std, 0.03)
		near(t, "error", e.RMSError, math.Sqrt(squared), 0.01)
		near(t, "zeroed", e.Zeroed, zeroed, 0.002)
	}
}

func TestStochasticIndexIsUnbiased(t *testing.T) {
	table := simtest.Must(forSample(lut.Linear, 3, []float64{8})) // 0, 4, 8
	for _, c := range []struct {
		w      float64
		random uint32
		want   int
	}{{5, 3<<30 - 1, 1}, {5, 3 << 30, 2}, {4, math.MaxUint32, 1}, {9, math.MaxUint32, 2}, {-1, math.MaxUint32, 0}} {
		if got := table.IndexStochastic(c.w, c.random); got != c.want {
			t.Errorf("IndexStochastic(%g, %#x) = %d, want %d", c.w, c.random, got, c.want)
		}
	}
}

func TestErrorIsThatOfTheStoredEntries(t *testing.T) {
	d := simtest.Must(lut.Normal(10, 1.25))
	stored, clipped := simtest.Must(d.Table(lut.Moment, 2)).Stored(fixedpoint.Format{Int: 4})
	if !slices.Equal(stored.Values, []float64{9, 11}) || clipped != 0 {
		t.Fatalf("stored %v with %d clipped", stored.Values, clipped)
	}
	near(t, "deviation", d.Effect(stored, false).Std, 1, 1e-12)
	if _, clipped := stored.Stored(fixedpoint.Format{Int: 3}); clipped != 2 {
		t.Errorf("%d entries clipped at 3 bits, want 2", clipped)
	}
}

func TestFloat16TableRoundsLikeIEEE(t *testing.T) {
	weights := draw(20_000, func(r *rand.Rand) float64 { return math.Ldexp(float64(r.IntN(8192)-4096), r.IntN(30)-28) })
	for i, got := range replace(simtest.Must(forSample(lut.Float16, 0, weights)), weights) {
		if want := float64(float16.Fromfloat32(float32(weights[i])).Float32()); got != want {
			t.Fatalf("%g became %g, want %g", weights[i], got, want)
		}
	}
}

func TestImpossibleRequests(t *testing.T) {
	second := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"0 bins":        second(forNormal(lut.Moment, 0, 1, 1)),
		"use 1 to":      second(forNormal(lut.Naive, lut.MaxBins+1, 1, 1)),
		"no weights":    second(forSample(lut.Moment, 2, nil)),
		"weight of NaN": second(forSample(lut.KMeans, 2, []float64{1, math.NaN()})),
		"mean of +Inf":  second(forNormal(lut.Naive, 2, math.Inf(1), 1)),
		"negative":      second(forNormal(lut.Naive, 2, 1, -1)),
		"both signs":    second(forSample(lut.Moment, 1, []float64{-1, 2})),
		"no table":      second(forSample(lut.Float32, 2, []float64{1})),
		"need a mean":   second(lut.Lognormal(0, 1)),
		"swap":          second(lut.Uniform(2, 1)),
		"use one of":    new(lut.Kind).UnmarshalText([]byte("log")),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

func BenchmarkForSample(b *testing.B) {
	for _, n := range []int{10, 1_000_000} {
		weights := draw(n, func(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) })
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			for b.Loop() {
				simtest.Must(forSample(lut.Moment, 4, weights))
			}
		})
	}
}
