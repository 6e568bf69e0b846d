// The boarding school's SIR model, with the priors of examples/calibrate-school.yaml.
functions {
  vector slope(real t, vector y, real beta, real gamma, real N) {
    real infections = beta * y[1] * y[2] / N;
    return [-infections, infections - gamma * y[2], gamma * y[2]]';
  }
}
data {
  int<lower=1> days;
  array[days] int<lower=0> in_bed;
}
transformed data {
  array[days] real times = linspaced_array(days, 1, days);
}
parameters {
  real<lower=0> beta;
  real<lower=0> gamma;
  real<lower=0> spread;
}
model {
  array[days] vector[3] y = ode_rk45(slope, [762, 1, 0]', 0, times, beta, gamma, 763.0);
  beta ~ normal(2, 1);
  gamma ~ normal(0.4, 0.5);
  spread ~ exponential(5);
  in_bed ~ neg_binomial_2(y[:, 2], 1 / spread);
}
