// Takes the module `arithmetic` through the lines of words.mem, and prints its results.
// Each operand is undefined until the cycle in which it has to be there.
module bench;
  parameter integer STATE = 1, PARAMS = 1, INPUT = 1, LEAST = 4, INPUT_CYCLES = 1, WORDS = 1;
  parameter [63:0] KEY = 0;

  reg clk = 0, rst = 1;
  reg [31:0] left = 0, index, step;
  reg [STATE-1:0] state, new_state;
  reg [PARAMS-1:0] params, new_params;
  reg [2*INPUT-1:0] inputs, new_inputs;
  wire [STATE-1:0] next;
  wire fires;
  arithmetic #(.ROUNDING_KEY(KEY), .PREFIX("./")) dut (
      .clk(clk), .rst(rst), .left(left), .neuron(index), .step(step), .state(state), .params(params),
      .input_ex(inputs[0+:INPUT]), .input_in(inputs[INPUT+:INPUT]), .next(next), .fires(fires)
  );

  reg [64+2*INPUT+PARAMS+STATE-1:0] words[0:WORDS-1];
  integer i, n;
  initial begin
    $readmemh("words.mem", words);
    repeat (4) #1 clk = !clk;
    rst = 0;
    for (i = 0; i < WORDS; i = i + 1) begin
      {step, index, new_inputs, new_params, new_state} = words[i];
      {inputs, params, state} = 'bx;
      for (n = LEAST - 1 + i % 3; n >= 0; n = n - 1) begin  // a neuron may take longer than it must
        left = n;
        if (n == LEAST - 2) {params, state} = {new_params, new_state};
        if (n == INPUT_CYCLES - 1) inputs = new_inputs;
        #1 if (n == 0) $display("%0h", {fires, next});
        clk = 1;
        #1 clk = 0;
      end
    end
    $finish;
  end
endmodule
