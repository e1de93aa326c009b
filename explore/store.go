package explore

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spikefit/spikefit/internal/filelock"
	"github.com/spikefit/spikefit/internal/outdir"
)

// storeVersion is that of the stored files' layout.
const storeVersion = 1

// A store is a folder of finished runs, one file each. Files appear atomically
// and a key always gets the same content, so that sharing needs no more than
// the advisory claims that save doing a run twice.
type store string

type record struct {
	Version  int    `json:"version"`
	Run      run    `json:"outcome"`
	Checksum string `json:"checksum"` // of the key and the outcome
}

// digest returns a hash of the JSON form of parts.
func digest(parts ...any) (string, error) {
	h := sha256.New()
	if err := json.NewEncoder(h).Encode(parts); err != nil {
		return "", err
	}
	return hex.EncodeToString(h.Sum(nil)[:16]), nil
}

func (s store) path(key, extension string) string { return filepath.Join(string(s), key+extension) }

// get returns a stored run. A damaged file counts as absent.
func (s store) get(key string) (run, bool) {
	var r record
	data, err := os.ReadFile(s.path(key, ".json"))
	if err != nil || json.Unmarshal(data, &r) != nil || r.Version != storeVersion {
		return run{}, false
	}
	sum, err := digest(key, r.Run)
	return r.Run, err == nil && sum == r.Checksum
}

func (s store) put(key string, o run) error {
	sum, err := digest(key, o)
	if err != nil {
		return err
	}
	return outdir.Replace(s.path(key, ".json"), outdir.JSON(record{storeVersion, o, sum}))
}

// claim marks a run as being done until release is called or the process dies.
// It returns a nil release if someone else holds the claim.
func (s store) claim(key string) (release func(), err error) {
	lock, err := filelock.Try(s.path(key, ".lock"))
	if errors.Is(err, filelock.ErrHeld) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("cannot store runs: %w", err)
	}
	return lock.Release, nil
}
