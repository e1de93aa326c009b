// Package rtlgen turns an Image into the files that hardware tools load, and back.
//
// [Export] writes a folder of memory-initialisation files, with a manifest,
// headers, test vectors and Verilog. [Load] rebuilds the Image from those files
// alone, and [Design.Verify] runs it against the vectors on the emulator, or
// [Design.VerifyRTL] on the Verilog. docs/export.md describes the folder.
package rtlgen

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

// Options adjust Export.
type Options struct {
	Formats []memfile.Format // none means memh

	Steps int             // of the test vectors; with 0 there are none
	Input []network.Event // the spike sources' spikes, by step and then by neuron

	Keep     []string                             // files that must not be replaced, such as the inputs
	Threads  int                                  // 0 means one for each CPU
	Progress func(stage string, fraction float64) // may be nil; must be safe for concurrent use
}

// Export writes img to the folder dir, which is whole if it has a manifest. It replaces
// an earlier export there, but never a file that it did not write or that has been
// edited since. If a value did not fit its field, the error holds a
// [*hw.FitError] that names the width that would do.
func Export(ctx context.Context, dir string, img *hw.Image, opts Options) (*Design, error) {
	d, err := plan(dir, img, opts)
	if err != nil {
		return nil, err
	}
	out, err := outdir.Create(dir, "export", opts.Keep...)
	if err != nil {
		return nil, err
	}
	defer out.Discard()
	if err := checkRoom(out, d.Manifest); err != nil {
		return nil, err
	}
	if v := d.Manifest.Vectors; v != nil {
		if d.spikes, err = v.record(ctx, img, d.input, opts.Threads, stage(opts.Progress, "making test vectors", 0, 0.5)); err != nil {
			return nil, err
		}
		if err := v.recordTotals(ctx, img); err != nil {
			return nil, err
		}
	}
	if err := d.write(ctx, out, opts); err != nil {
		return nil, err
	}
	if err := out.Commit(); err != nil {
		return nil, err
	}
	return d, nil
}

// plan decides what the export will hold.
func plan(dir string, img *hw.Image, opts Options) (d *Design, err error) {
	var misfits []error
	for i := range img.Misfits {
		misfits = append(misfits, &img.Misfits[i])
	}
	if err := cmp.Or(errors.Join(misfits...), img.Check()); err != nil {
		return nil, err
	}
	if len(img.NeuronCores()) == 0 {
		return nil, errors.New("the network has only spike sources, so there is nothing to export")
	}
	if len(opts.Formats) == 0 {
		opts.Formats = []memfile.Format{memfile.Memh}
	}
	d = &Design{Manifest: newManifest(img, opts.Formats), Image: img, dir: dir}
	d.Warnings = caveats(d.Manifest)
	if opts.Steps != 0 {
		d.input = slices.DeleteFunc(slices.Clone(opts.Input), func(e network.Event) bool { return e.Step > int64(opts.Steps) })
		d.Manifest.Vectors, err = newVectors(img, opts.Steps, d.input)
	}
	return d, err
}

// vendorLimits are the sizes beyond which a format's usual reader is not known to work.
var vendorLimits = []struct {
	format       memfile.Format
	width, depth int
	why          string
}{
	{memfile.Lattice, 256, 1 << 16, "Lattice documents at most 65,536 words of 256 bits, which is exceeded by "},
	{memfile.IntelHexWords, maxWidth, 1 << 20, "Quartus documents no HEX addresses beyond 2^20 words, so prefer mif for "},
}

func caveats(m *Manifest) (warnings []string) {
	if m.NoVerilog == "" && m.Memories[0].Files[memfile.Memh] == "" {
		warnings = append(warnings, "the Verilog loads memh files, so add that format to use rtl/Makefile")
	}
	for _, limit := range vendorLimits {
		var names []string
		for _, e := range m.Memories {
			if e.Files[limit.format] != "" && (e.Width > limit.width || e.Depth > limit.depth) {
				names = append(names, e.Name)
			}
		}
		if names != nil {
			warnings = append(warnings, limit.why+some(names))
		}
	}
	return warnings
}

// checkRoom finds before the long work what would stop it.
func checkRoom(out *outdir.Dir, m *Manifest) error {
	entries := m.entries()
	need, err := diskBytes(entries)
	if err != nil {
		return err
	}
	if err := checkSpace(out.Path(""), need); err != nil {
		return err
	}
	names := []string{manifestName}
	for _, e := range entries {
		names = append(names, slices.Sorted(maps.Values(e.Files))...)
	}
	return out.Check(names...)
}

// write writes every file, and completes the manifest with their checksums.
func (d *Design) write(ctx context.Context, out *outdir.Dir, opts Options) error {
	sources, err := d.sources()
	if err != nil {
		return err
	}
	m, progress := d.Manifest, stage(opts.Progress, "writing files", 0.5, 1)
	err = forEach(ctx, m.entries(), opts.Threads, progress, func(_ int, e *Entry) (err error) {
		e.Locator = newLocator(e.Memory).String()
		e.SHA256 = map[memfile.Format]string{}
		for _, format := range e.formats() {
			fill := func(w io.Writer) error { return format.Write(w, e.Name, words{e.Memory}) }
			if e.SHA256[format], err = writeFile(ctx, out, e.Files[format], fill); err != nil {
				return fmt.Errorf("%s: %w", e.Name, err)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for path, text := range sources {
		m.Sources[path], err = writeFile(ctx, out, path, func(w io.Writer) error {
			_, err := w.Write(text)
			return err
		})
		if err != nil {
			return err
		}
	}
	return out.Write(manifestName, outdir.JSON(m))
}

// writeFile returns the SHA-256 of what fill wrote.
func writeFile(ctx context.Context, out *outdir.Dir, path string, fill func(io.Writer) error) (string, error) {
	hash := sha256.New()
	err := out.Write(path, func(w io.Writer) error { return fill(cancellable{ctx, io.MultiWriter(w, hash)}) })
	return hex.EncodeToString(hash.Sum(nil)), err
}
