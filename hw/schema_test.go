package hw

import (
	"testing"

	"github.com/spikefit/spikefit/internal/config/schematest"
)

func TestSchema(t *testing.T) { schematest.Check[chipFile](t, "chip") }
