package rtlgen

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"sync"

	"github.com/spikefit/spikefit/rtlgen/internal/rtl"
)

// sources returns the headers, and the Verilog if the design has any, by path.
func (d *Design) sources() (map[string][]byte, error) {
	files := headers(d.Manifest)
	if d.Manifest.NoVerilog != "" {
		return files, nil
	}
	verilog, err := rtl.Files(d.Image, d.Manifest.Vectors.forRTL())
	maps.Copy(files, verilog)
	return files, err
}

// checkSources finds the sources that are edited, and those that are missing or
// cut short. A file counts as cut if it is the start of what Export would write.
func (d *Design) checkSources(editsExpected bool) {
	exported := sync.OnceValues(d.sources)
	var changed []string
	for _, name := range slices.Sorted(maps.Keys(d.Manifest.Sources)) {
		path := filepath.Join(d.dir, name)
		sum, err := sumOf(path)
		if err == nil && sum == d.Manifest.Sources[name] {
			continue
		}
		changed = append(changed, name)
		if err == nil {
			whole, _ := exported() // without them, a cut passes for an edit
			err = checkEnd(path, whole[name])
		}
		if err == nil {
			d.Edited = append(d.Edited, name)
		} else if d.incomplete == nil {
			d.incomplete = &DamageError{File: path, Err: fmt.Errorf("%w; copy the whole folder, or export again", err)}
		}
	}
	if changed != nil && !editsExpected {
		d.Warnings = append(d.Warnings, "changed or missing since the export: "+some(changed))
	}
}

// sumOf returns a file's SHA-256.
func sumOf(path string) (string, error) {
	f, err := openRegular(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", errMissing
	} else if err != nil {
		return "", err
	}
	defer f.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return hex.EncodeToString(hash.Sum(nil)), err
}

// checkEnd refuses a file that holds only the start of whole, whatever its line ends.
func checkEnd(path string, whole []byte) error {
	f, err := openRegular(path)
	if err != nil {
		return err
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(f, 2*int64(len(whole))+1))
	// A copy that was broken off may have its full length, in zeros.
	text = bytes.TrimRight(bytes.ReplaceAll(text, []byte("\r"), nil), "\x00")
	if rest, isStart := bytes.CutPrefix(whole, text); isStart && len(bytes.TrimSpace(rest)) > 0 {
		return fmt.Errorf("the file is cut short in line %d", bytes.Count(text, []byte("\n"))+1)
	}
	return err
}
