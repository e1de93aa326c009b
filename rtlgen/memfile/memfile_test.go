package memfile_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// memory is a Source and a Sink.
type memory struct {
	width int
	words [][]uint64
}

func newMemory(width, depth int) *memory {
	m := &memory{width, make([][]uint64, depth)}
	for i := range m.words {
		m.words[i] = make([]uint64, (width+63)/64)
	}
	return m
}

// randomMemory has random words, except that the last has every bit set.
func randomMemory(width, depth int, seed uint64) *memory {
	m, r := newMemory(width, depth), rand.New(rand.NewPCG(seed, uint64(width)))
	for addr, word := range m.words {
		for i := range word {
			if word[i] = r.Uint64(); addr == depth-1 {
				word[i] = ^uint64(0)
			}
		}
		word[len(word)-1] >>= -width & 63
	}
	return m
}

func (m *memory) Width() int                     { return m.width }
func (m *memory) Depth() int                     { return len(m.words) }
func (m *memory) Word(addr int, dst []uint64)    { copy(dst, m.words[addr]) }
func (m *memory) SetWord(addr int, src []uint64) { copy(m.words[addr], src) }

func (m *memory) equal(o *memory) bool { return slices.EqualFunc(m.words, o.words, slices.Equal) }

func (m *memory) value(addr int) *big.Int {
	v := new(big.Int)
	for _, limb := range slices.Backward(m.words[addr]) {
		v.Lsh(v, 64).Or(v, new(big.Int).SetUint64(limb))
	}
	return v
}

// String gives the words in hexadecimal.
func (m *memory) String() string {
	var words []string
	for addr := range m.words {
		words = append(words, m.value(addr).Text(16))
	}
	return strings.Join(words, " ")
}

type fataler interface {
	Helper()
	Fatalf(string, ...any)
}

func encode(t fataler, f memfile.Format, name string, m *memory) []byte {
	t.Helper()
	var buf bytes.Buffer
	if err := f.Write(&buf, name, m); err != nil {
		t.Fatalf("%s: %v", f, err)
	}
	return buf.Bytes()
}

// checkReads checks that a file gives every word of want.
func checkReads(t fataler, f memfile.Format, file io.Reader, want *memory) {
	t.Helper()
	got := newMemory(want.width, want.Depth())
	if missing, err := f.Read(file, got); err != nil || missing != want.Depth() || !got.equal(want) {
		t.Fatalf("%s at %d bits: first missing word %d, error %v\n got %.200s\nwant %.200s", f, want.width, missing, err, got, want)
	}
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width := rapid.OneOf(rapid.IntRange(1, 130), rapid.IntRange(131, 2040)).Draw(t, "width")
		m := randomMemory(width, rapid.IntRange(1, 40).Draw(t, "depth"), rapid.Uint64().Draw(t, "seed"))
		for _, f := range memfile.Formats() {
			checkReads(t, f, iotest.HalfReader(bytes.NewReader(encode(t, f, "m", m))), m)
		}
	})
}

func TestRoundTripPast64KAddresses(t *testing.T) {
	m := randomMemory(18, 70_000, 1)
	for _, f := range memfile.Formats() {
		checkReads(t, f, bytes.NewReader(encode(t, f, "m", m)), m)
	}
}

// The expected files were typed from the formats' descriptions.
func TestWrite(t *testing.T) {
	ten := &memory{10, [][]uint64{{1}, {0x3ff}}}
	sixteen := &memory{16, [][]uint64{{0x1234}, {0xabcd}}}
	for _, tc := range []struct {
		format memfile.Format
		memory *memory
		want   string
	}{
		{memfile.Memh, ten, "001\n3ff\n"},
		{memfile.Memb, ten, "0000000001\n1111111111\n"},
		{memfile.COE, ten, "memory_initialization_radix=16;\nmemory_initialization_vector=\n001,\n3ff;\n"},
		{memfile.MIF, ten, "DEPTH = 2;\nWIDTH = 10;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT BEGIN\n0 : 001;\n1 : 3ff;\nEND;\n"},
		{memfile.Lattice, ten, "#Format=Hex\n#Depth=2\n#Width=10\n#AddrRadix=3\n#DataRadix=3\n#Data\n001\n3ff\n"},
		{memfile.Gowin, ten, "#File_format=Hex\n#Address_depth=2\n#Data_width=10\n001\n3ff\n"},
		{memfile.IntelHex, sixteen, ":040000003412CDAB3E\n:00000001FF\n"},
		{memfile.IntelHexWords, sixteen, ":020000001234B8\n:02000100ABCD85\n:00000001FF\n"},
		{memfile.SRecord, &memory{16, [][]uint64{{0x3412}}}, "S00400006D8E\nS10500001234B4\nS9030000FC\n"},
		{memfile.Bin, ten, "\x01\x00\xff\x03"},
	} {
		if got := encode(t, tc.format, "m", tc.memory); string(got) != tc.want {
			t.Errorf("%s: got %q, want %q", tc.format, got, tc.want)
		}
	}
}

func TestWriteRefuses(t *testing.T) {
	for name, err := range map[string]error{
		"unknown format":    memfile.Format("hex").Write(io.Discard, "m", newMemory(8, 1)),
		"not an identifier": memfile.C.Write(io.Discard, "m[1]; int x", newMemory(8, 1)),
		"at least 1":        memfile.Memh.Write(io.Discard, "m", newMemory(8, 0)),
		"at most 2040 bits": memfile.IntelHexWords.Write(io.Discard, "m", newMemory(2041, 1)),
	} {
		if err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("got error %v, want %q", err, name)
		}
	}
}

func TestStreamErrorsAreReturned(t *testing.T) {
	m := randomMemory(10, 100, 1)
	for _, f := range memfile.Formats() {
		r, w := io.Pipe()
		r.CloseWithError(os.ErrPermission)
		if err := f.Write(w, "m", m); !errors.Is(err, os.ErrPermission) {
			t.Errorf("writing %s: got error %v", f, err)
		}
		broken := io.MultiReader(bytes.NewReader(encode(t, f, "m", m)[:150]), iotest.ErrReader(os.ErrPermission))
		if _, err := f.Read(broken, m); !errors.Is(err, os.ErrPermission) {
			t.Errorf("reading %s: got error %v", f, err)
		}
	}
}

func TestReadAsEditorsSave(t *testing.T) {
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) func(string) string {
		return func(s string) string {
			s, _ = unicode.UTF16(order, bom).NewEncoder().String(s)
			return s
		}
	}
	m := randomMemory(18, 20, 1)
	for name, change := range map[string]func(string) string{
		"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
		"CR":               strings.NewReplacer("\n", "\r").Replace,
		"blank lines":      strings.NewReplacer("\n", " \t\n\n").Replace,
		"upper case":       strings.ToUpper,
		"lower case":       strings.ToLower,
		"no final newline": strings.TrimSpace,
		"BOM":              func(s string) string { return "\ufeff" + s },
		"UTF-16LE":         utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":         utf16(unicode.BigEndian, unicode.UseBOM),
		"bare UTF-16LE":    utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"bare UTF-16BE":    utf16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		t.Run(name, func(t *testing.T) {
			for _, f := range memfile.Formats() {
				if f != memfile.Bin {
					checkReads(t, f, strings.NewReader(change(string(encode(t, f, "m", m)))), m)
				}
			}
		})
	}
}

// typed holds files as people write them, for four words of ten bits.
var typed = []struct {
	format     memfile.Format
	file, want string
}{
	{memfile.Memh, "// µ\n1 /* 2\n3 */ 3_F_f//x\n@3 7 @2 00005", "1 3ff 5 7"},
	{memfile.Memb, "1 10\n11_11 0\n", "1 2 f 0"},
	{memfile.COE, "; a = b\nMEMORY_INITIALIZATION_RADIX = 10 ; why not\nmemory_initialization_vector = 1 -1,\n-512, 1023,; done\n; bye", "1 3ff 200 3ff"},
	{memfile.COE, "memory_initialization_radix=2; memory_initialization_vector=1,10,11,100\n", "1 2 3 4"},
	{memfile.COE, "radix=10;\ncoefdata=-2,0,-0,2;", "3fe 0 0 2"},
	{memfile.MIF, "% a\nb % width=10; depth=4; -- c\ndata_radix=dec; address_radix=bin;\ncontent begin [0..11]:-1 5; 10:7 8; end;", "3ff 5 7 8"},
	{memfile.MIF, "DATA_RADIX=OCT; CONTENT BEGIN 0 : 1 7 10 1777; END", "1 7 8 3ff"},
	{memfile.Lattice, "#Format=AddrHex\n#Depth=4\n#Width=10\n#Data\n# note\n2:a b // c\n0 : 1 2\n# Width=3\n", "1 2 a b"},
	{memfile.Gowin, "#File_format=Bin\n#Address_depth=4\n#Data_width=10\n1\n10\n11\n100", "1 2 3 4"},
	{memfile.IntelHex, ":050003000003000400F1\n:03000000010002FA\n:0400000500000000F7\n:00000001FF", "1 2 3 4"},
	{memfile.IntelHexWords, ":080000000001000200030004EE\n:00000001FF", "1 2 3 4"},
	{memfile.SRecord, "S10B00000100020003000400EA\nS5030001FB\n", "1 2 3 4"},
	{memfile.C, "#define N {9}\nint n = 4; char *s = \"= {\";\nconst int16_t w[] = { -1, 010, /* x */ [3] = 0b11, [2] = 0X1FuL, };", "3ff 8 1f 3"},
	{memfile.VHDL, `constant Z : std_logic_vector(9 downto 0) := (others => '0'); -- no
		constant R : rom := (1 => 10x"3FF", 2 to 2 => std_logic_vector(to_signed(-2, 10)), 16#3# => (others => '1'), others => b"1_0");`, "2 3ff 3fe 3ff"},
	{memfile.VHDL, `type t is array (3 downto 0) of std_logic_vector(9 downto 0); signal r : t := ("01", o"2", 3, others => (others => '0'));`, "0 3 2 1"},
}

func TestReadAsPeopleType(t *testing.T) {
	for _, tc := range typed {
		m := newMemory(10, 4)
		if missing, err := tc.format.Read(strings.NewReader(tc.file), m); err != nil || missing != 4 || m.String() != tc.want {
			t.Errorf("%s %q: got %s (first missing %d, error %v), want %s", tc.format, tc.file, m, missing, err, tc.want)
		}
	}
}

// faulty holds files that are wrong for four words of ten bits.
var faulty = []struct {
	format     memfile.Format
	file, want string
}{
	{memfile.Memh, "1\r\nfff\r\n", "line 2, address 1: the value needs 12 bits"},
	{memfile.Memh, "1 2 3 4\n5", "line 2, address 4: the memory has only 4 words"},
	{memfile.Memh, "10000000000000000", "more than the 10 bits"},
	{memfile.Memh, "0x01", "remove the 0x"},
	{memfile.Memh, "-1", "two's complement"},
	{memfile.Memh, "1x", "known value"},
	{memfile.Memh, "1,2", "not a number"},
	{memfile.Memh, "#Format=Hex", "lattice"},
	{memfile.Memh, "@4 0", "address 4 is outside"},
	{memfile.Memh, "1\n/* 2", "opens on line 2 is never closed"},
	{memfile.Memh, strings.Repeat("0", 5000), "longer than"},
	{memfile.Memb, "2", "base 2"},
	{memfile.COE, "memory_initialization_vector=1;", "must come before"},
	{memfile.COE, "radix=8;", "2, 10 or 16"},
	{memfile.COE, "radix=10;\ncoefdata=-513;", "needs 11 bits"},
	{memfile.COE, "radix=10;\ncoefdata=1,,2;", "not a number"},
	{memfile.COE, "radix=10;\ncoefdata=1,2;\n3,4;", "after the end"},
	{memfile.MIF, "WIDTH = 8;", `width of "8", and the memory's is 10`},
	{memfile.MIF, "0000000001\n", "read it as memb"},
	{memfile.MIF, "CONTENT BEGIN [2..1] : 0; END;", "empty"},
	{memfile.MIF, "CONTENT BEGIN [0..1] : 1 2 3; END;", "more values than addresses"},
	{memfile.MIF, "CONTENT BEGIN" + strings.Repeat("[0..3]:0;", 17), "more than 16 times"},
	{memfile.Lattice, "1\n", "header"},
	{memfile.Gowin, "#File_format=Hex\n#Address_depth=5\n", "depth"},
	{memfile.IntelHex, ":020000000100FC\n", "checksum is FC, and its bytes give FD"},
	{memfile.IntelHex, ":020000000100FD\n:020001000200FB\n", "ihex-words"},
	{memfile.IntelHex, ":0100020001FC\n:00000001FF", "address 1: the file gives 1 of the word's 2 bytes"},
	{memfile.IntelHexWords, ":0100020001FC\n", "whole words"},
	{memfile.SRecord, "S5030001FB", "counts 1 data records"},
	{memfile.Bin, "\x01\x00\x00\x04", "address 1: the value needs 11 bits"},
	{memfile.Bin, "\x01\x00\x01", "address 1: the file ends after 1 of"},
	{memfile.C, "int w[] = {1 + 2};", `found "+"`},
	{memfile.VHDL, `constant r : t := ("01" & "10");`, `found "&"`},
	{memfile.VHDL, `constant r : t := (10sx"F");`, "unsigned bit string"},
}

func TestReadRefuses(t *testing.T) {
	for _, tc := range faulty {
		_, err := tc.format.Read(strings.NewReader(tc.file), newMemory(10, 4))
		if _, ok := errors.AsType[*memfile.Error](err); !ok || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%s %.50q: got error %v, want %q", tc.format, tc.file, err, tc.want)
		}
	}
}

// A bare list cannot show a cut inside its last word; every other cut must show.
func TestTruncationShows(t *testing.T) {
	m := randomMemory(18, 9, 1)
	bareLists := []memfile.Format{memfile.Memh, memfile.Memb, memfile.Lattice, memfile.Gowin}
	for _, f := range memfile.Formats() {
		file := encode(t, f, "m", m)
		if slices.Contains(bareLists, f) {
			file = file[:bytes.LastIndexByte(file[:len(file)-1], '\n')+2]
		}
		for n := range file {
			got := newMemory(18, 9)
			if missing, err := f.Read(bytes.NewReader(file[:n]), got); err == nil && missing == 9 && !got.equal(m) {
				t.Errorf("%s cut to %d bytes reads as other words", f, n)
			}
		}
	}
}

// FuzzRead checks that no reader panics or stores a word that does not fit.
func TestScanNeedsNoDepth(t *testing.T) {
	want := randomMemory(18, 300, 1)
	for _, format := range memfile.Formats() {
		file, got := encode(t, format, "m", want), newMemory(18, 300)
		depth, err := format.Scan(bytes.NewReader(file), 18, func(addr int, word []uint64) error {
			got.SetWord(addr, word)
			return nil
		})
		stated := slices.Contains([]memfile.Format{memfile.MIF, memfile.Lattice, memfile.Gowin, memfile.VHDL}, format)
		if err != nil || !got.equal(want) || (depth == 300) != stated || !stated && depth != 0 {
			t.Errorf("%s: depth %d, error %v", format, depth, err)
		}
		if _, err := format.Scan(bytes.NewReader(file), 18, func(int, []uint64) error { return io.ErrShortBuffer }); !errors.Is(err, io.ErrShortBuffer) {
			t.Errorf("%s: the visitor's error became %v", format, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	formats := memfile.Formats()
	for i, format := range formats {
		f.Add(uint8(i), uint8(71), uint8(2), encode(f, format, "m", randomMemory(72, 3, 1)))
	}
	for _, tc := range slices.Concat(typed, faulty) {
		f.Add(uint8(slices.Index(formats, tc.format)), uint8(9), uint8(3), []byte(tc.file))
	}
	f.Fuzz(func(t *testing.T, which, width, depth uint8, file []byte) {
		format, m := formats[int(which)%len(formats)], newMemory(int(width)+1, int(depth)+1)
		missing, err := format.Read(bytes.NewReader(file), m)
		if _, ok := errors.AsType[*memfile.Error](err); err != nil && !ok || missing > m.Depth() {
			t.Fatalf("first missing word %d, error %v", missing, err)
		}
		var words int
		_, _ = format.Scan(bytes.NewReader(file), m.Width(), func(int, []uint64) error {
			if words++; words > 1000 {
				return io.ErrShortBuffer
			}
			return nil
		})
		if err == nil {
			checkReads(t, memfile.Bin, bytes.NewReader(encode(t, memfile.Bin, "m", m)), m)
			checkReads(t, format, bytes.NewReader(encode(t, format, "m", m)), m)
		}
	})
}

func BenchmarkFormats(b *testing.B) {
	m := randomMemory(18, 100_000, 1)
	perWord := func(b *testing.B) { b.ReportMetric(float64(b.Elapsed())/float64(b.N*m.Depth()), "ns/word") }
	for _, f := range memfile.Formats() {
		file := encode(b, f, "m", m)
		b.Run(fmt.Sprint("write/", f), func(b *testing.B) {
			for b.Loop() {
				_ = f.Write(io.Discard, "m", m)
			}
			perWord(b)
		})
		b.Run(fmt.Sprint("read/", f), func(b *testing.B) {
			for b.Loop() {
				_, _ = f.Read(bytes.NewReader(file), m)
			}
			perWord(b)
		})
	}
}
