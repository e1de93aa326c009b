package rtlgen

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/rtlgen/internal/rtl"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

const (
	manifestName    = "manifest.json"
	manifestVersion = 1
)

// Limits on what a manifest may declare, far above any real export.
const (
	maxManifestBytes = 1 << 30
	maxWidth         = 1 << 20
	maxDepth         = 1 << 40
)

// A Manifest describes an export. It is the content of manifest.json.
type Manifest struct {
	Version   int    `json:"version"`
	Note      string `json:"note,omitempty"`
	NoVerilog string `json:"no_verilog,omitempty"` // why the export has no Verilog

	// Image holds everything but the memories, which Memories lists.
	Image    hw.Image `json:"image"`
	Memories []Entry  `json:"memories"`
	Vectors  *Vectors `json:"vectors,omitempty"` // nil if none were asked for

	// Sources maps the path of each other file to its SHA-256.
	Sources map[string]string `json:"sources"`
}

// An Entry describes one memory and its files.
type Entry struct {
	// Name is unique in the export. It is the memory's own name after that of
	// its owner, as in core0002_state or router0000_table.
	Name   string `json:"name"`
	Core   *int   `json:"core,omitempty"`
	Router *int   `json:"router,omitempty"`
	*hw.Memory

	Files  map[memfile.Format]string `json:"files"`  // relative to the manifest
	SHA256 map[memfile.Format]string `json:"sha256"` // of each file

	// Locator serves to find the address of an edit in a file that fails its SHA-256.
	Locator string `json:"locator"`
}

// prefix returns what comes before the memory's own name.
func (e *Entry) prefix() string {
	switch {
	case e.Core != nil:
		return fmt.Sprintf("core%04d_", *e.Core)
	case e.Router != nil:
		return fmt.Sprintf("router%04d_", *e.Router)
	}
	return vectorPrefix
}

// newEntry names a memory, and its file in a folder for each format.
func newEntry(e Entry, formats []memfile.Format) Entry {
	if e.Name = e.prefix() + e.Memory.Name; e.Router != nil {
		e.Name = e.prefix() + "table"
	}
	e.Files = map[memfile.Format]string{}
	for _, f := range formats {
		e.Files[f] = string(f) + "/" + e.Name + f.Ext()
	}
	return e
}

func newManifest(img *hw.Image, formats []memfile.Format) *Manifest {
	m := &Manifest{Version: manifestVersion, Image: *img, Sources: map[string]string{}}
	m.Image.Cores, m.Image.Routers = slices.Clone(img.Cores), nil
	for i, core := range img.Cores {
		m.Image.Cores[i].Memories = nil
		for _, mem := range core.Memories {
			m.Memories = append(m.Memories, newEntry(Entry{Core: &i, Memory: mem}, formats))
		}
	}
	for i, mem := range img.Routers {
		m.Memories = append(m.Memories, newEntry(Entry{Router: &i, Memory: mem}, formats))
	}
	if err := rtl.Check(img); err != nil {
		m.NoVerilog = err.Error()
	}
	if img.Chip.Silicon {
		m.Note = "These files hold spikefit's model of this chip's memories. They are not the vendor's boot format, and cannot be loaded onto the silicon."
	}
	return m
}

// image puts the memories back into their cores and routers.
func (m *Manifest) image() *hw.Image {
	img := m.Image
	img.Cores, img.Routers = slices.Clone(img.Cores), nil
	for i := range img.Cores {
		img.Cores[i].Memories = nil
	}
	for _, e := range m.Memories {
		if e.Core != nil {
			img.Cores[*e.Core].Memories = append(img.Cores[*e.Core].Memories, e.Memory)
		} else {
			img.Routers = append(img.Routers, e.Memory)
		}
	}
	return &img
}

// entries returns the memories, and then the vectors' tables.
func (m *Manifest) entries() []*Entry {
	var all []*Entry
	for i := range m.Memories {
		all = append(all, &m.Memories[i])
	}
	if m.Vectors != nil {
		for i := range m.Vectors.Tables {
			all = append(all, &m.Vectors.Tables[i])
		}
	}
	return all
}

// ReadManifest reads the manifest of the export in dir, and no other file. The
// memories that it lists hold zeros.
func ReadManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestName)
	f, err := openRegular(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s has no %s; name a folder that \"spikefit export\" wrote", dir, manifestName)
	} else if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := io.ReadAll(transform.NewReader(io.LimitReader(f, maxManifestBytes), unicode.BOMOverride(transform.Nop)))
	if err != nil {
		return nil, err
	}
	m, err := parseManifest(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// openRegular refuses what could block or never end.
func openRegular(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a plain file", path)
	}
	return os.Open(path)
}

func parseManifest(data []byte) (*Manifest, error) {
	m := new(Manifest)
	err := json.Unmarshal(data, m)
	if m.Version > manifestVersion {
		return nil, fmt.Errorf("version %d is newer than this spikefit, which reads version %d; upgrade it", m.Version, manifestVersion)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		err = fmt.Errorf("line %d: %w", 1+strings.Count(string(data[:syntax.Offset]), "\n"), err)
	}
	if err == nil {
		err = m.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%w; export again", err)
	}
	return m, nil
}

// check makes sure that the files can be read safely, and gives each memory its
// own name. What the memories mean is left to [hw.Image.Check].
func (m *Manifest) check() error {
	if m.Version != manifestVersion || m.Image.Chip == nil || len(m.Memories) == 0 {
		return errors.New("it lacks a version, a chip or memories")
	}
	routers := 0
	names := map[string]bool{}
	for i, e := range m.entries() {
		isMemory := i < len(m.Memories)
		switch {
		case e.Core == nil && e.Router == nil && !isMemory:
		case e.Core != nil && isMemory && *e.Core >= 0 && *e.Core < len(m.Image.Cores):
		case e.Core == nil && e.Router != nil && isMemory && *e.Router == routers:
			routers++
		default:
			return fmt.Errorf("memory %q has no valid core or router", e.Name)
		}
		if names[e.Name] {
			return fmt.Errorf("memory %q is listed twice", e.Name)
		}
		names[e.Name] = true
		if err := e.check(); err != nil {
			return fmt.Errorf("memory %q: %w", e.Name, err)
		}
	}
	for path := range m.Sources {
		if !filepath.IsLocal(path) {
			return fmt.Errorf("the source %q lies outside the export", path)
		}
	}
	return nil
}

// plainName matches the names of memories and fields, which go into paths and
// source code as they are.
var plainName = regexp.MustCompile(`^[a-z](_?[a-z0-9])*$`)

func (e *Entry) check() error {
	own, ok := strings.CutPrefix(e.Name, e.prefix())
	if !ok || !plainName.MatchString(own) {
		return fmt.Errorf("its name must be %s and then lower-case letters, digits and underscores", e.prefix())
	}
	if e.Memory == nil || e.Width < 1 || e.Width > maxWidth || e.Depth < 1 || int64(e.Depth) > maxDepth {
		return fmt.Errorf("its width must be 1 to %d, and its depth 1 to %d", maxWidth, int64(maxDepth))
	}
	e.Memory.Name = own
	for _, f := range e.Fields {
		switch {
		case !plainName.MatchString(f.Name):
			return fmt.Errorf("%q cannot be the name of a field", f.Name)
		case f.Width < 1 || f.Width > 64 || f.Offset < 0 || f.Offset > e.Width-f.Width:
			return fmt.Errorf("the field %s does not lie in the word, or is wider than 64 bits", f.Name)
		case f.Format != nil && f.Format.Width() != f.Width:
			return fmt.Errorf("the field %s has %d bits, and its format %d", f.Name, f.Width, f.Format.Width())
		}
	}
	if len(e.Files) == 0 {
		return errors.New("it has no file")
	}
	for format, path := range e.Files {
		if !slices.Contains(memfile.Formats(), format) {
			return fmt.Errorf("unknown format %q", format)
		}
		if !filepath.IsLocal(path) {
			return fmt.Errorf("its file %q lies outside the export", path)
		}
	}
	return nil
}

// words lets memfile read and write a memory.
type words struct{ *hw.Memory }

func (w words) Width() int { return w.Memory.Width }
func (w words) Depth() int { return w.Memory.Depth }

func newWord(m *hw.Memory) []uint64 { return make([]uint64, (m.Width+63)/64) }
