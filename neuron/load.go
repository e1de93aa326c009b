package neuron

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/neuron/internal/lines"
)

//go:embed models/*.yaml schemes/*.yaml
var files embed.FS

var (
	models  = config.Library{Files: files, Dir: "models", What: "built-in neuron model"}
	schemes = config.Library{Files: files, Dir: "schemes", What: "built-in scheme"}
)

// Models returns the names of the built-in models, sorted.
func Models() []string { return models.Names() }

// Schemes returns the names of the built-in schemes, sorted.
func Schemes() []string { return schemes.Names() }

// ModelText returns the file of a built-in model.
func ModelText(name string) ([]byte, bool) { return models.Text(name) }

// SchemeText returns the file of a built-in scheme.
func SchemeText(name string) ([]byte, bool) { return schemes.Text(name) }

// Default returns iaf_psc_exp, the model of a network that names none.
func Default() *Model { return defaultModel() }

var defaultModel = sync.OnceValue(func() *Model { return must(Load("iaf_psc_exp", "")) })

// Load returns a built-in model, or reads the file at a path relative to dir.
func Load(nameOrPath, dir string) (*Model, error) {
	name, text, err := read(models, nameOrPath, dir)
	if err != nil {
		return nil, err
	}
	return Parse(name, text)
}

// Parse reads a model from the text of its file. Errors call the file by name.
func Parse(name string, text []byte) (*Model, error) {
	file, err := lines.Parse(name, text)
	if err != nil {
		return nil, err
	}
	if at := file.At.Get("for"); at != nil {
		return nil, at.Errorf("this file is a chip's scheme; name it in state.scheme, or remove this key to make it a model")
	}
	return newModel(file, string(text))
}

// LoadScheme returns a built-in scheme, or reads the file at a path relative to dir.
func LoadScheme(nameOrPath, dir string) (*Scheme, error) {
	name, text, err := read(schemes, nameOrPath, dir)
	if err != nil {
		return nil, err
	}
	return ParseScheme(name, text)
}

// ParseScheme reads a scheme from the text of its file. Its lines are checked when
// it is applied to a model.
func ParseScheme(name string, text []byte) (*Scheme, error) {
	file, err := lines.Parse(name, text)
	if err != nil {
		return nil, err
	}
	return &Scheme{Model{file: file, text: string(text), fingerprint: file.Fingerprint()}}, nil
}

// read returns the name and the text, in UTF-8, of a built-in or a file.
func read(library config.Library, nameOrPath, dir string) (name string, text []byte, err error) {
	if text, ok := library.Text(nameOrPath); ok {
		return nameOrPath, text, nil
	}
	name = config.Resolve(dir, nameOrPath)
	f, err := os.Open(name)
	switch {
	case errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(nameOrPath, `./\`):
		return "", nil, fmt.Errorf("%.50q is neither a file nor a %s; %s", nameOrPath, library.What, config.Hint(nameOrPath, library.Names()))
	case err != nil:
		return "", nil, textfile.PathError(name, err)
	}
	defer f.Close()
	if strings.HasSuffix(strings.ToLower(name), ".toml") {
		return "", nil, fmt.Errorf("%s: neuron models and schemes are not read from TOML; write it as YAML", name)
	}
	r, err := textfile.NewReader(f)
	if err == nil {
		text, err = io.ReadAll(io.LimitReader(r, lines.MaxBytes+1))
	}
	if err != nil {
		return "", nil, textfile.PathError(name, err)
	}
	return name, bytes.ToValidUTF8(text, []byte("?")), nil
}

// kernels returns the hand-tuned kernel for each shape of program that has one.
var kernels = sync.OnceValue(func() map[string]program.Kernel {
	shapes := map[string]program.Kernel{}
	for scheme, kernel := range map[string]program.Kernel{"exact": program.Exact, "held": program.Held} {
		m := must(must(LoadScheme(scheme, "")).Apply(Default()))
		shapes[must(lines.Compile(m.file, program.Setting{})).Shape()] = kernel
	}
	return shapes
})

// must is for the built-in files, which tests show to be sound.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
