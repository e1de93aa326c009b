`default_nettype none

`include "spikefit_config.vh"

// Listens to the board's serial line as a host would, and checks its lines
// against the spikes of the test vectors. It sees only pins, so it runs the
// synthesised netlist too. It ends with a line that starts with PASS, MISMATCH
// or NOTHING.
//
//   +spikes=N   stop after N spikes
module icebreaker_tb;
  localparam integer BIT_CYCLES = 12;

  reg clk = 0;
  initial forever #1 clk = !clk;

  wire tx, unused_red, unused_green;
  icebreaker board (.clk(clk), .tx(tx), .led_red_n(unused_red), .led_green_n(unused_green));

  reg [95:0] want_spikes[0:`SF_VECTOR_SPIKES];  // {step, population, index}
  reg [63:0] want_cycles[0:(`SF_VECTOR_STEPS+1)*`SF_CORES-1];
  reg [63:0] patience;  // cycles that the line may still be silent
  reg over = 0;

  // Gives 0 for a byte that does not come, or that lacks its stop bit.
  task receive(output [7:0] data);
    begin
      while (tx !== 1'b0 && patience > 0) @(negedge clk) patience = patience - 1;
      repeat (BIT_CYCLES / 2) @(negedge clk);
      repeat (8) begin
        repeat (BIT_CYCLES) @(negedge clk);
        data = {tx, data[7:1]};
      end
      repeat (BIT_CYCLES) @(negedge clk);
      if (tx !== 1'b1 || patience == 0) data = 0;
    end
  endtask

  // Gives all ones unless hexadecimal digits are followed by the ending.
  task receive_number(input [7:0] ending, output [31:0] number);
    reg [7:0] data;
    begin
      number = 0;
      receive(data);
      while (data >= "0" && data <= "9" || data >= "a" && data <= "f") begin
        number = {number[27:0], data[3:0] + (data > "9" ? 4'd9 : 4'd0)};
        receive(data);
      end
      if (data !== ending) number = ~0;
    end
  endtask

  initial begin : run
    integer i, spikes;
    reg [95:0] got, want;
    $readmemh({`SF_MEMH, "vector_spikes.mem"}, want_spikes);
    $readmemh({`SF_MEMH, "vector_cycles.mem"}, want_cycles);
    if ($value$plusargs("spikes=%d", spikes) == 0 || spikes > `SF_VECTOR_SPIKES) spikes = `SF_VECTOR_SPIKES;

    // No run of the vectors takes longer than this.
    patience = 1000 + (`SF_BUDGET + `SF_LATENCY) * (`SF_VECTOR_STEPS + 1);
    patience = patience + 64'd1 * (`SF_INTERVAL + 32 * BIT_CYCLES) * (`SF_VECTOR_INPUTS + `SF_VECTOR_SPIKES);
    for (i = 0; i < (`SF_VECTOR_STEPS + 1) * `SF_CORES; i = i + 1) patience = patience + {32'd0, want_cycles[i][31:0]};

    repeat (2) @(negedge clk);
    for (i = 0; i < spikes && !over; i = i + 1) begin
      receive_number(" ", got[95:64]);
      receive_number(" ", got[63:32]);
      receive_number("\n", got[31:0]);
      want = want_spikes[i];
      over = got !== want;
      if (over)
        $display("MISMATCH: line %0d is %0h %0h %0h, not %0h %0h %0h", i + 1,
                 got[95:64], got[63:32], got[31:0], want[95:64], want[63:32], want[31:0]);
    end
    if (spikes < 1) $display("NOTHING to check: the vectors have no spike; export a longer duration");
    else if (!over) $display("PASS: %0d spikes over the serial line", spikes);
    $finish;
  end
endmodule

`default_nettype wire
