package rtlgen

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// testdata/version1 is an export of format version 1, less its sources. Do not
// regenerate it: every later release has to read it.
func TestVersion1StillVerifies(t *testing.T) {
	if err := verify(t, filepath.Join("testdata", "version1"), LoadOptions{}); err != nil {
		t.Error(err)
	}
}

// testdata/version1.zip is a whole export that the first release wrote, with the
// Verilog of its time.
func TestVersion1StillVerifiesOnItsVerilog(t *testing.T) {
	testenv.Tool(t, "iverilog")
	archive, dir := simtest.Must(zip.OpenReader(filepath.Join("testdata", "version1.zip"))), t.TempDir()
	defer archive.Close()
	simtest.Must(0, os.CopyFS(dir, archive))
	d := simtest.Must(Load(t.Context(), dir, LoadOptions{}))
	if _, err := d.VerifyRTL(t.Context(), RTLOptions{Simulator: Icarus}); err != nil || len(d.Warnings) > 0 || d.Coverage().Spikes == 0 {
		t.Errorf("got %v, the warnings %q and %+v", err, d.Warnings, d.Coverage())
	}
}

// flip changes one bit of a word, in one file of a memory, and returns the file's new checksum.
func (d *Design) flip(memory string, format memfile.Format, addr, bit int) string {
	e, f := d.Manifest.entry(memory), hw.Field{Offset: bit, Width: 1}
	var file bytes.Buffer
	e.Set(addr, f, e.Get(addr, f)^1)
	simtest.Must(0, format.Write(&file, e.Name, words{e.Memory}))
	e.Set(addr, f, e.Get(addr, f)^1)
	d.edit(e.Files[format], func([]byte) []byte { return file.Bytes() })
	return fmt.Sprintf("%x", sha256.Sum256(file.Bytes()))
}

// forge is flip with the checksum in the manifest put right.
func (d *Design) forge(memory string, format memfile.Format, addr, bit int) {
	e := d.Manifest.entry(memory)
	sum := d.flip(memory, format, addr, bit)
	d.edit(manifestName, func(b []byte) []byte {
		at := bytes.Index(b, []byte(e.Files[format]))
		return append(b[:at:at], bytes.Replace(b[at:], []byte(e.SHA256[format]), []byte(sum), 1)...)
	})
}

func TestVerifyNamesTheFieldOfEachModel(t *testing.T) {
	for addr, want := range map[int]string{0: "core 0: state[0].current_ex", 4: "core 1: state[1].g_ex", 5: "core 2: state[0].u"} {
		d := export(t, zoo())
		if err := verify(t, d.dir, LoadOptions{}); err != nil {
			t.Fatal(err)
		}
		d.forge("vector_state", memfile.Memh, addr, 32) // the second field of each
		wantError(t, verify(t, d.dir, LoadOptions{}), "step 1, "+want)
	}
}

func wantDamage(t *testing.T, err error, file string, addr int) {
	t.Helper()
	damage, ok := errors.AsType[*DamageError](err)
	if !ok || !strings.HasSuffix(filepath.ToSlash(damage.File), file) || damage.Address != addr {
		t.Errorf("got error %v, want damage to %s at address %d", err, file, addr)
	}
}

func TestDamageIsNamedByFileAndAddress(t *testing.T) {
	for _, format := range memfile.Formats() {
		t.Run(string(format), func(t *testing.T) {
			d := export(t, mixed(), format)
			if err := verify(t, d.dir, LoadOptions{}); err != nil {
				t.Fatal(err)
			}
			e := d.Manifest.entry("core0000_state")
			d.flip(e.Name, format, 7, 70)
			err := verify(t, d.dir, LoadOptions{})
			wantDamage(t, err, e.Files[format], 7)
			wantError(t, err, "address 7 has changed")

			d.edit(e.Files[format], func(b []byte) []byte { return b[:len(b)*3/4] })
			wantError(t, verify(t, d.dir, LoadOptions{IgnoreChecksums: true}), filepath.FromSlash(e.Files[format]), "address")

			simtest.Must(0, os.Remove(filepath.Join(d.dir, e.Files[format])))
			wantDamage(t, verify(t, d.dir, LoadOptions{}), e.Files[format], 0)
		})
	}
}

func TestCutInsideTheLastWord(t *testing.T) {
	d := export(t, mixed())
	d.edit("memh/core0000_state.mem", func(b []byte) []byte { return b[:len(b)-2] })
	wantDamage(t, verify(t, d.dir, LoadOptions{}), "core0000_state.mem", 9)
}

func TestFormatsMustAgree(t *testing.T) {
	d := export(t, mixed(), memfile.Bin, memfile.MIF)
	d.forge("core0000_synapses", memfile.MIF, 3, 0)
	wantDamage(t, verify(t, d.dir, LoadOptions{}), "core0000_synapses.mif", 3)
}

func TestBuffersMustStartEmpty(t *testing.T) {
	d := export(t, mixed())
	d.forge("core0001_ring", memfile.Memh, 5, 0)
	wantDamage(t, verify(t, d.dir, LoadOptions{}), "core0001_ring.mem", 5)
}

func TestChangedTextOnlyWarns(t *testing.T) {
	d := export(t, mixed())
	crlf := func(b []byte) []byte { return bytes.ReplaceAll(b, []byte("\n"), []byte("\r\n")) }
	for _, name := range []string{"memh/core0000_tables.mem", "layout.vh", manifestName} {
		d.edit(name, crlf)
	}
	got := simtest.Must(Load(t.Context(), d.dir, LoadOptions{})).Warnings
	if len(got) != 2 || !strings.Contains(got[0], "core0000_tables.mem") || !strings.Contains(got[1], "layout.vh") {
		t.Errorf("got warnings %q", got)
	}
}

func TestLocator(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := &hw.Memory{Width: rapid.IntRange(1, 200).Draw(t, "width"), Depth: rapid.IntRange(1, 2000).Draw(t, "depth")}
		original := newLocator(m).String()
		addrs := rapid.SliceOfNDistinct(rapid.IntRange(0, m.Depth-1), 0, min(3, m.Depth), rapid.ID).Draw(t, "addresses")
		lowest := m.Depth
		for _, addr := range addrs {
			m.Set(addr, hw.Field{Offset: rapid.IntRange(0, m.Width-1).Draw(t, "bit"), Width: 1}, 1)
			lowest = min(lowest, addr)
		}
		first, last, same := locate(m, original)
		if same != (len(addrs) == 0) || !same && (first > lowest || last < lowest) || len(addrs) == 1 && first != last {
			t.Fatalf("located %d to %d (same: %v)", first, last, same)
		}
	})
}

// In the psp case the excitatory input of step 20 has a delay of 15 steps, and
// the inhibitory one of step 150 has 8.
func TestFlippedBitFailsOnBehaviour(t *testing.T) {
	for _, tc := range []struct {
		name, memory string
		addr         int
		field        string
		step         int
		signal       string
	}{
		{"excitatory weight", "core0000_synapses", 0, "weight", 35, "state[0].current_ex"},
		{"inhibitory weight", "core0000_synapses", 1, "weight", 158, "state[0].current_in"},
		{"delay of 15 made 14", "core0000_synapses", 0, "delay", 34, "state[0].current_ex"},
		{"initial voltage", "core0000_state", 0, "voltage", 1, "state[0].voltage"},
		{"route", "core0000_routes", 1, "take", 20, "cycles"},
		{"expected cycles", "vector_cycles", 77, "cycles", 77, "cycles"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			img, opts := compile(t, nestCase(t, "psp"), "fpga", "weights.table=linear", "weights.bits=8")
			d := simtest.Must(Export(t.Context(), t.TempDir(), img, opts))
			d.forge(tc.memory, memfile.Memh, tc.addr, d.Manifest.entry(tc.memory).Field(tc.field).Offset)
			err := verify(t, d.dir, LoadOptions{})
			if m, ok := errors.AsType[*Mismatch](err); !ok || m.Step != tc.step || m.Core != 0 || m.Signal != tc.signal {
				t.Errorf("got %v, want a mismatch of %s in step %d", err, tc.signal, tc.step)
			}
		})
	}
}

// In one step no neuron spikes and hardly any weight arrives.
func TestEveryFlippedWeightShows(t *testing.T) {
	img, opts := compile(t, mixed(), "fpga", "weights.table=linear", "weights.bits=8")
	opts.Steps = 1
	d := simtest.Must(Export(t.Context(), t.TempDir(), img, opts))
	for core := range img.Cores {
		m := img.Cores[core].Memory("synapses")
		weight := m.Field("weight")
		for addr := range m.Depth {
			was := m.Get(addr, weight)
			m.Set(addr, weight, was^1<<(addr%weight.Width))
			wantError(t, d.Verify(t.Context(), VerifyOptions{}), fmt.Sprintf("if every neuron spiked, core %d: totals[%d].", core, m.Get(addr, m.Field("target"))))
			m.Set(addr, weight, was)
		}
	}
}

func TestMismatchNamesTheCore(t *testing.T) {
	d := export(t, mixed())
	voltage := d.Manifest.entry("core0001_state").Field("voltage")
	d.flip("core0001_state", memfile.Memh, 2, voltage.Format.Frac+4) // 16 mV more, which fires at once
	wantError(t, verify(t, d.dir, LoadOptions{IgnoreChecksums: true}), "step 1, core 1: spike[2] is 1")
	d.flip("core0001_state", memfile.Memh, 2, voltage.Format.Frac)
	wantError(t, verify(t, d.dir, LoadOptions{IgnoreChecksums: true}), "step 1, core 1: state[2].voltage")
}

func TestBadManifestIsRefused(t *testing.T) {
	for _, tc := range []struct{ from, to, want string }{
		{`"version": 1`, `"version": 2`, "upgrade"},
		{`"memh/core0000_state.mem"`, `"../state.mem"`, "outside the export"},
		{`"memh/core0000_state.mem"`, `"memh"`, "not a plain file"},
		{`"memh": "memh/core0000_state.mem"`, `"hex": "a"`, `unknown format "hex"`},
		{`"core0000_state"`, `"core0000_params"`, "listed twice"},
		{`"core0000_state"`, `"core0000_a;b"`, "its name must be"},
		{`"core0000_state"`, `"core0000_other"`, "state or params memory is missing"},
		{`"core": 1,`, `"core": 99,`, "no valid core"},
		{`"steps": 200`, `"steps": 201`, "vector_cycles is missing or misshapen"},
		{`"version": 1,`, `"version": 1`, "line 3"},
	} {
		d := export(t, mixed())
		d.edit(manifestName, func(b []byte) []byte { return bytes.Replace(b, []byte(tc.from), []byte(tc.to), 1) })
		wantError(t, verify(t, d.dir, LoadOptions{}), tc.want)
	}
	wantError(t, verify(t, t.TempDir(), LoadOptions{}), "has no manifest.json")
}

var damages = flag.Int("damages", 8, "changes that TestRandomDamageNeverPanics makes to each preset's export")

// TestRandomDamageNeverPanics changes a number in the manifest or a bit in a memory.
func TestRandomDamageNeverPanics(t *testing.T) {
	for _, preset := range hw.Presets() {
		t.Run(preset, func(t *testing.T) { damageAtRandom(t, preset) })
	}
}

func damageAtRandom(t *testing.T, preset string) {
	number := regexp.MustCompile(`"(\w+)": \[?\s*(-?[\d.]+)`)
	values := strings.Fields("0 -1 1 2 3 31 63 64 65 1000 2147483647 9223372036854775807 null")
	img, opts := compile(t, mixed(), preset)
	opts.Steps, opts.Formats = 10, []memfile.Format{memfile.Bin}
	d := simtest.Must(Export(t.Context(), t.TempDir(), img, opts))
	try := func(file, change string, damage func()) {
		intact := simtest.Must(os.ReadFile(filepath.Join(d.dir, file)))
		defer d.edit(file, func([]byte) []byte { return intact })
		defer func() {
			if r := recover(); r != nil {
				t.Errorf("%s with %s: panic: %v", preset, change, r)
			}
		}()
		damage()
		_ = verify(t, d.dir, LoadOptions{IgnoreChecksums: true})
		_, _ = DecodeNeuron(t.Context(), d.dir, "E", 9)
	}
	text := simtest.Must(os.ReadFile(filepath.Join(d.dir, manifestName)))
	places := map[string][][]int{} // by key, so that rare keys get their turn
	for _, at := range number.FindAllSubmatchIndex(text, -1) {
		key := string(text[at[2]:at[3]])
		places[key] = append(places[key], at[4:])
	}
	keys, r := slices.Sorted(maps.Keys(places)), rand.New(rand.NewPCG(1, 2))
	for range *damages {
		key, value := pick(r, keys), pick(r, values)
		at := pick(r, places[key])
		try(manifestName, fmt.Sprintf("%s %s at byte %d", key, value, at[0]), func() {
			d.edit(manifestName, func([]byte) []byte { return slices.Concat(text[:at[0]], []byte(value), text[at[1]:]) })
		})
		e := pick(r, d.Manifest.Memories)
		addr, bit := r.IntN(e.Depth), r.IntN(e.Width)
		try(e.Files[memfile.Bin], fmt.Sprintf("bit %d of %s[%d] flipped", bit, e.Name, addr), func() { d.flip(e.Name, memfile.Bin, addr, bit) })
	}
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func TestVerifyCountsTheLossesThatAnExportDoesNotList(t *testing.T) {
	img, opts := compile(t, mixed(), "fpga", "clock=1MHz")
	d := simtest.Must(Export(t.Context(), t.TempDir(), img, opts))
	v := d.Manifest.Vectors
	want := *v.Counters
	v.Counters, v.Warnings = nil, nil
	if err := d.Verify(t.Context(), VerifyOptions{}); err != nil || want.Overruns == 0 || *v.Counters != want || v.Warnings == nil {
		t.Errorf("got %+v, %q and the error %v, want %+v", v.Counters, v.Warnings, err, want)
	}
}
