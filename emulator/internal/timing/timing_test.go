package timing

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/hw"
)

func TestEveryKindThatCompilesHasItsTiming(t *testing.T) {
	key, _ := reflect.TypeFor[hw.CoreSpec]().FieldByName("Kind")
	offered := slices.Sorted(strings.SplitSeq(key.Tag.Get("enum"), ","))
	if timed := slices.Sorted(maps.Keys(kinds)); !slices.Equal(timed, offered) {
		t.Errorf("core.kind offers %q, and the table has %q", offered, timed)
	}
}

func TestAnUnknownKindIsRefused(t *testing.T) {
	img := &hw.Image{Chip: &hw.Chip{Core: hw.CoreSpec{Kind: "other"}}}
	if _, err := NewPlan(img, nil); err == nil || !strings.Contains(err.Error(), "no timing for other cores") {
		t.Errorf("got %v, want an error that names the kind", err)
	}
}
