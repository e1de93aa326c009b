package field

import (
	"strings"
	"testing"
)

// widths is a memory whose fields are only their widths.
type widths map[string]int

func (w widths) Field(name string) int { return w[name] }

func TestAMissingFieldIsNoZero(t *testing.T) {
	m := widths{"delay": 4}
	var find Finder[int]
	if got := find.In(m, Delay); got != 4 || find.Err != nil || Of(m, Delay) != 4 || Optional(m, Table) != 0 {
		t.Errorf("found a delay of %d bits, and the error %v", got, find.Err)
	}
	for _, name := range []Name{Target, Delay, Weight} {
		find.In(m, name)
	}
	if find.Err == nil || !strings.HasSuffix(find.Err.Error(), "target") {
		t.Errorf("got %v, want an error that names the first missing field", find.Err)
	}
	defer func() {
		if recover() == nil {
			t.Error("Of returned a field that is missing")
		}
	}()
	Of(m, Target)
}
