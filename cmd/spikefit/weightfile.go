package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/internal/bigmem"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/internal/unit"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// weightFileFlags settle what a file of weights leaves open.
type weightFileFlags struct {
	options      network.WeightOptions
	word, format string
}

// The flags that describe a table, and those that describe any file of weights.
var (
	tableFlagNames      = []string{"columns", "skip-columns", "where", "array", "decimal"}
	weightFileFlagNames = append([]string{"unit", "matrix", "word", "format"}, tableFlagNames...)
)

// decimalFormat is the --format of a file that only looks like a memory's.
const decimalFormat = "decimal"

func (f *weightFileFlags) add(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &f.options
	flags.StringVar(&o.Unit, "unit", "", "the `UNIT` of the file's numbers, or what 1 stands for: nA, 0.5pA")
	flags.BoolVar(&o.Matrix, "matrix", false, "every number in the file is a weight, and none is an index")
	flags.StringVar(&f.word, "word", "", "the file is a memory with words of `FORMAT`, such as s7.0 or u4.4")
	flags.StringVar(&f.format, "format", "", "the `FORMAT` of a memory's file, as in export, or decimal")
	flags.StringSliceVar(&o.Columns, "columns", nil, "the `NAMES` of the file's columns, such as source,target,weight_nA")
	addTableFlags(cmd, &o.SkipColumns, &o.Where, &o.Array, &o.Decimal)
}

// addTableFlags adds the flags that a table of weights and a recording share.
func addTableFlags(cmd *cobra.Command, skip, where *[]string, array, decimal *string) {
	flags := cmd.Flags()
	flags.StringSliceVar(skip, "skip-columns", nil, "leave out the columns of these `NAMES`")
	flags.StringArrayVar(where, "where", nil, "read only the rows with `COLUMN=VALUE`; repeatable")
	flags.StringVar(array, "array", "", "the `NAME` of the array to take from a .npz file")
	flags.StringVar(decimal, "decimal", "", "the file's decimal `MARK`: point or comma")
}

// firstGiven returns the first of some flags that the command line has, or "".
func firstGiven(cmd *cobra.Command, names []string) string {
	if i := slices.IndexFunc(names, cmd.Flags().Changed); i >= 0 {
		return names[i]
	}
	return ""
}

func (f *weightFileFlags) read(cmd *cobra.Command, path string) (network.Weights, error) {
	if f.word != "" {
		if name := firstGiven(cmd, append([]string{"matrix"}, tableFlagNames...)); name != "" {
			return network.Weights{}, fmt.Errorf("--%s is for numbers, and --word for a memory; leave one out", name)
		}
		return f.readMemory(cmd.Context(), path)
	}
	if f.format != "" && f.format != decimalFormat {
		return network.Weights{}, errors.New("--format needs --word, which gives the words' sign and binary point, such as s7.0")
	}
	opts := f.options
	opts.Matrix = opts.Matrix || f.format == decimalFormat && opts.Columns == nil
	weights, err := network.ReadWeightsContext(cmd.Context(), path, opts)
	if memory, ok := errors.AsType[textfile.Memory](err); ok {
		width := cmp.Or(memory.MaxWidth, 8)
		err = fmt.Errorf("%w; give their sign and binary point, as in --word u%d.0 or --word s%d.0, and with --unit what 1 stands for", err, width, width-1)
		if !memory.Stated {
			err = fmt.Errorf("%w. If the radix is another, add --format memh or memb, or pass --format decimal alone", err)
		}
	}
	return weights, err
}

// readMemory reads the words of a memory-initialisation file as weights.
func (f *weightFileFlags) readMemory(ctx context.Context, path string) (w network.Weights, err error) {
	word, err := fixedpoint.Parse(f.word)
	if err != nil {
		return w, fmt.Errorf("--word: %w", err)
	}
	scale, err := unit.Of(cmp.Or(f.options.Unit, "pA"), "pA")
	if err != nil {
		return w, fmt.Errorf("--unit: %w", err)
	}
	file, err := os.Open(path)
	if err != nil {
		return w, textfile.PathError(path, err)
	}
	defer file.Close()
	data, head, err := textfile.Unpack(file)
	if err != nil {
		return w, textfile.PathError(path, err)
	}
	format, err := f.memoryFormat(path, head, word)
	if err != nil {
		return w, textfile.PathError(path, err)
	}
	words := wordStore{scattered: map[int]float64{}}
	depth, err := format.Scan(data, word.Width(), func(addr int, bits []uint64) error {
		return words.set(ctx, addr, scale.Apply(word.Decode(bits[0])))
	})
	if err != nil {
		return w, fmt.Errorf("%s, read as %s: %w", path, format, err)
	}
	if w.Values = words.values(); len(w.Values) < depth {
		w.Warnings = []string{fmt.Sprintf("%s: gives %s of its %s, and the others are left out", path, prose.Count(len(w.Values)), prose.Plural(depth, "word"))}
	}
	return w, nil
}

// memoryFormat returns the format that the user gave, or else the one that the file shows.
func (f *weightFileFlags) memoryFormat(path string, head []byte, word fixedpoint.Format) (format memfile.Format, err error) {
	text, _ := io.ReadAll(textfile.Decode(bytes.NewReader(head), head)) // a cut character is replaced
	memory, shown := textfile.MemoryFile(path, text)
	if f.format == "" && !shown {
		return "", errors.New("nothing shows how the words are written; give --format, such as memh, memb or bin")
	}
	if format, err = memfile.ParseFormat(cmp.Or(f.format, memory.Format)); err != nil {
		return "", fmt.Errorf("--format: %w", err)
	}
	// With the sign bit beyond the file's digits, negative words would pass for large ones.
	if width := word.Width(); string(format) == memory.Format && memory.MaxWidth > 0 && width > memory.MaxWidth && (word.Signed || word.IsFloat()) {
		return "", fmt.Errorf("as %s its words have at most %d bits, but --word %v has %d; correct --word, or give --format", format, memory.MaxWidth, word, width)
	}
	return format, nil
}

// A wordStore holds the last value that a file gives each address.
type wordStore struct {
	first     []float64 // from address 0 on
	scattered map[int]float64
	writes    int
}

func (s *wordStore) set(ctx context.Context, addr int, value float64) error {
	const stride, bytesPerWord = 1 << 16, 96 // while it is read, or while a table is fitted to it
	switch {
	case addr < len(s.first):
		s.first[addr] = value
	case addr == len(s.first):
		s.first = append(s.first, value)
		delete(s.scattered, addr)
	default:
		s.scattered[addr] = value
	}
	if s.writes++; s.writes%stride != 0 {
		return nil
	}
	return cmp.Or(ctx.Err(), bigmem.Check(bytesPerWord*int64(len(s.first)+len(s.scattered)+stride), "reading the words up to here"))
}

func (s *wordStore) values() []float64 {
	values := s.first
	for _, addr := range slices.Sorted(maps.Keys(s.scattered)) {
		values = append(values, s.scattered[addr])
	}
	return values
}
