parameters:
  r0: { random_walk: 2, sd: 0.1, every: 2, start: 1, end: 4 }
  gamma: { distribution: normal, mean: 0.2, sd: 0.1, min: 0.05, max: 0.5 }
model: sir
population: { type: groups, sizes: { young: 80, old: 20 }, contacts: [[2, 1], [4, 1]] }
initial: { I: 5 }
run: { start: 2030-01-01, days: 6, replicates: 2 }
calibrate:
  data:
    { file: reports.csv, place: total, date_column: date, date_order: ymd, decimal: point, encoding: utf-8 }
  from: 2030-01-02
  to: 2030-01-04
  observe:
    new_cases:
      {
        value: infection,
        by: age,
        counts: new,
        delay: 1,
        weekdays: estimate,
        distribution: poisson,
        floor: 1e-9,
      }
    beds:
      {
        value: I,
        from: 2030-01-03,
        data:
          {
            file: reports.csv,
            place: total,
            date_column: date,
            date_order: ymd,
            decimal: point,
            encoding: utf-8,
          },
        distribution: negative_binomial,
        k: 20,
      }
    old_beds:
      {
        value: 'I["old"]',
        column: beds,
        data: { file: reports.csv, where: { age: old } },
        distribution: normal,
        sd: 2,
        rounded: true,
      }
    logged: { value: I, column: beds, distribution: lognormal, sd: 0.3 }
    positive: { value: R / N, tested: tested, distribution: binomial }
    clustered: { value: R / N, column: positive, tested: 60, distribution: beta_binomial, k: 30 }
    dmy:
      {
        value: I,
        column: level,
        to: 2030-03-01,
        data: { file: levels.csv, date_order: dmy, decimal: comma },
        distribution: normal,
        sd: 2,
      }
    mdy:
      {
        value: I,
        column: level,
        to: 2030-03-01,
        data: { file: levels.csv, date_order: mdy },
        distribution: normal,
        sd: 2,
      }
    iso:
      {
        value: infection,
        column: new_cases,
        to: 2030-03-01,
        data: { file: weeks.csv, weeks: iso },
        distribution: poisson,
      }
    mmwr:
      {
        value: infection,
        column: new_cases,
        to: 2030-03-01,
        data: { file: weeks.csv, weeks: mmwr },
        distribution: poisson,
      }
    start:
      {
        value: infection,
        column: new_cases,
        to: 2030-03-01,
        data: { file: periods.csv, date_marks: start },
        distribution: poisson,
      }
    end:
      {
        value: infection,
        column: new_cases,
        to: 2030-03-01,
        counts: cumulative,
        data: { file: periods.csv, date_marks: end },
        distribution: poisson,
      }
draws: { file: draws.csv, except: [gamma] }
variants:
  all: {}
  old:
    {
      calibrate:
        {
          data: { file: reports.csv, where: { age: old } },
          observe: { new_cases: { value: infection, distribution: poisson } },
        },
    }
  dmy:
    {
      calibrate:
        {
          data: { file: levels.csv, date_order: dmy, decimal: comma },
          observe: { level: { value: I, distribution: normal, sd: 2 } },
        },
    }
  mdy:
    {
      calibrate:
        {
          data: { file: levels.csv, date_order: mdy },
          observe: { level: { value: I, distribution: normal, sd: 2 } },
        },
    }
  iso:
    {
      calibrate:
        {
          data: { file: weeks.csv, weeks: iso },
          observe: { new_cases: { value: infection, distribution: poisson } },
        },
    }
  mmwr:
    {
      calibrate:
        {
          data: { file: weeks.csv, weeks: mmwr },
          observe: { new_cases: { value: infection, distribution: poisson } },
        },
    }
  start:
    {
      calibrate:
        {
          data: { file: periods.csv, date_marks: start },
          observe: { new_cases: { value: infection, distribution: poisson } },
        },
    }
  end:
    {
      calibrate:
        {
          data: { file: periods.csv, date_marks: end },
          observe: { new_cases: { value: infection, distribution: poisson } },
        },
    }
