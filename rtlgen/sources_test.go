package rtlgen

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/network/simtest"
)

func TestEveryMissingSourceIsDamage(t *testing.T) {
	d := export(t, mixed())
	for name := range maps.Keys(d.Manifest.Sources) {
		path := filepath.Join(d.dir, name)
		simtest.Must(0, os.Rename(path, path+".gone"))
		loaded := simtest.Must(Load(t.Context(), d.dir, LoadOptions{IgnoreChecksums: true}))
		wantDamage(t, loaded.Verify(t.Context(), VerifyOptions{}), name, 0)
		_, err := loaded.VerifyRTL(t.Context(), RTLOptions{})
		wantDamage(t, err, name, 0)
		simtest.Must(0, os.Rename(path+".gone", path))
	}
}

func TestCutSourcesAreToldFromEditedOnes(t *testing.T) {
	d := export(t, mixed())
	crlf := func(b []byte) []byte { return bytes.ReplaceAll(b, []byte("\n"), []byte("\r\n")) }
	for _, c := range []struct {
		name, file string
		change     func([]byte) []byte
		cut        bool
	}{
		{"ten bytes", "rtl/spikefit_config.vh", func(b []byte) []byte { return b[:10] }, true},
		{"empty", "rtl/Makefile", func([]byte) []byte { return nil }, true},
		{"whole lines", "layout.h", func(b []byte) []byte { return b[:bytes.LastIndexByte(b[:len(b)/2], '\n')+1] }, true},
		{"half, from Windows", "layout.vhd", func(b []byte) []byte { return crlf(b[:len(b)/2]) }, true},
		{"ends in zeros", "layout.vh", func(b []byte) []byte { return append(b[:100:100], make([]byte, len(b)-100)...) }, true},
		{"from Windows", "layout.vh", crlf, false},
		{"no last line end", "rtl/spikefit_ram.v", bytes.TrimSpace, false},
		{"shorter by an edit", "rtl/spikefit_ram.v", func(b []byte) []byte { return b[bytes.IndexByte(b, '\n'):] }, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			intact := simtest.Must(os.ReadFile(filepath.Join(d.dir, c.file)))
			defer d.edit(c.file, func([]byte) []byte { return intact })
			d.edit(c.file, c.change)
			loaded := simtest.Must(Load(t.Context(), d.dir, LoadOptions{}))
			if err := loaded.Verify(t.Context(), VerifyOptions{}); c.cut {
				wantDamage(t, err, c.file, 0)
				wantError(t, err, "cut short")
			} else if err != nil || !slices.Equal(loaded.Edited, []string{c.file}) {
				t.Errorf("got error %v and the edited files %q", err, loaded.Edited)
			}
		})
	}
}
