// The benchmark's workloads, as the flags of a command.

const MARKET = {
  strike: '100',
  spot: 'lin:80:120',
  maturity: 'log:0.02:2',
  sigma: 'lin:0.1:0.6',
  nu01: 'log:0.1:10',
  nu10: 'log:2:100',
  rate: '0.04',
  side: 'buyer,writer',
};

export const WORKLOADS = {
  box: { sigma: 'lin:0.1:0.6:32', gamma: 'log:0.01:10:32', nu01: 'lin:0.1:5:32', nu10: 'log:2:50:16' },
  desk: { ...MARKET, payoff: 'put', gamma: 'log:0.01:10', samples: '65536' },
  greeks: { ...MARKET, payoff: 'put', gamma: 'log:0.01:10', samples: '32768', with: 'delta,convexity,theta' },
  legs: {
    ...MARKET,
    payoff: 'digital-call@100,call@95-call@105,call@90-2*call@100+call@110',
    gamma: 'log:0.01:1',
    samples: '16384',
  },
  surfaces: { sigma: 'lin:0.1:0.6:32', gamma: 'log:0.01:10:16', spot: 'lin:1:3:101', time: 'lin:0:1:51' },
  american: { ...MARKET, payoff: 'put', gamma: 'log:0.001:1', samples: '16384', exercise: 'american' },
} satisfies Record<string, Record<string, string>>;

export type Workload = keyof typeof WORKLOADS;
export const WORKLOAD_NAMES = Object.keys(WORKLOADS) as Workload[];
