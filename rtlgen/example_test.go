package rtlgen_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/rtlgen"
	"github.com/spikefit/spikefit/rtlgen/memfile"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// This exports a network for Vivado, reads the files back and verifies them.
func Example() {
	ctx, dir := context.Background(), must(os.MkdirTemp("", "export"))
	defer os.RemoveAll(dir)

	inst := must(must(network.Load("testdata/mixed.yaml")).Instance(1))
	img := must(hw.Compile(ctx, inst, must(hw.Load("fpga")), hw.Options{}))
	must(rtlgen.Export(ctx, dir, img, rtlgen.Options{Formats: []memfile.Format{memfile.COE}, Steps: 100, Input: inst.Input()}))

	design := must(rtlgen.Load(ctx, dir, rtlgen.LoadOptions{}))
	fmt.Println(len(design.Image.Cores), "cores; error:", design.Verify(ctx, rtlgen.VerifyOptions{}))
	// Output: 2 cores; error: <nil>
}
