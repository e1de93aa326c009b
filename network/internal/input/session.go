// Package input opens the files that users give. It knows each by its first bytes,
// and gives all readers one way to stop on Ctrl-C, to check their memory, to warn,
// and to name the option that settles a doubt.
package input

import (
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strings"
)

// A Session is the reading of the files that belong together: those of a network,
// a recording or a list of weights.
type Session struct {
	// Flags gives the flag that stands for each key of the network file, if the user
	// gives options as flags. A key that it lacks cannot be given.
	Flags map[string]string
	// FS, if not nil, takes the place of the system's files.
	FS fs.FS
	// Warnings tell of what the files hold and the result does not.
	Warnings []string

	reserved, checked int64 // bytes
}

// Key words an option for a message, as `the key "decimal"` or "--decimal". It
// returns "" if the user has no way to give it.
func (s *Session) Key(name string) string {
	if s.Flags != nil {
		return s.Flags[name]
	}
	return fmt.Sprintf("the key %q", name)
}

// Remedy words advice about an option, which takes the place of %s in format. It
// returns "" if the user cannot give that option.
func (s *Session) Remedy(format, option string) string {
	key := s.Key(option)
	if key == "" {
		return ""
	}
	return strings.Replace(format, "%s", key, 1)
}

// Warnf adds a warning, unless it is there already.
func (s *Session) Warnf(format string, args ...any) {
	if w := fmt.Sprintf(format, args...); !slices.Contains(s.Warnings, w) {
		s.Warnings = append(s.Warnings, w)
	}
}

// Read opens a file and passes it to read. Reading fails once ctx has ended.
func (s *Session) Read(ctx context.Context, path string, read func(*File) error) error {
	f, err := s.open(ctx, path)
	if err != nil {
		return err
	}
	defer f.source.Close()
	return f.Explain(read(f))
}

// Quote words the first few of some names for a message.
func Quote(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", QuoteAll(names[:most]), len(names)-most)
	}
	return QuoteAll(names)
}

// QuoteAll words every name.
func QuoteAll(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = fmt.Sprintf("%.40q", name)
	}
	return strings.Join(quoted, ", ")
}
