import type { Command } from 'commander';
import type { GraphFlags } from './flags.ts';
import { collect, setOption, tableOption } from '../options.ts';

export function addGraphCommand(program: Command): void {
  program
    .command('graph')
    .description('measure, draw and export a graph file, or the graph of a scenario')
    .argument(
      '<file>',
      'an edge list, an adjacency matrix, GraphML, GEXF, GML, Pajek or Matrix Market; or a scenario (.yaml, .json, or - for standard input)',
    )
    .option('--out <dir>', 'write a report and tables there')
    .option(
      '--export <file>',
      'write the graph as .csv, .graphml, .gexf, .gml, .net or .mtx (repeatable)',
      collect,
    )
    .option('--force', 'replace files that are already there')
    .option('--json', 'print the measures and distributions as JSON')
    .addOption(tableOption(['degrees', 'components', 'path-lengths', 'nodes']))
    .option('--seed <n>', 'the seed of a generated graph, and of sampled measures')
    .optionsGroup('For a scenario:')
    .addOption(setOption())
    .option('--case <name>', 'only this variant or setting (repeatable)', collect)
    .optionsGroup('For a graph file:')
    .option('--weight <column>', 'the attribute or column of edge weights')
    .option('--no-weight', 'leave weights out, without a warning')
    .option('--directed', 'edges lead from source to target')
    .option('--no-directed', 'edges lead both ways, whatever the file declares')
    .option('--header', 'the first row names the columns')
    .option('--no-header', 'the first row is an edge')
    .option('--source <column>', 'the column in which edges start, by name or number')
    .option('--target <column>', 'the column in which edges end')
    .option('--attributes <file>', 'a table with a row for each node')
    .option('--groups <attribute>', 'the node attribute whose values are the groups')
    .option('--timed <how>', 'duration (weight by time together) or replay')
    .option('--time <column>', 'the column of times')
    .option('--time-unit <unit>', 'milliseconds, seconds (default), minutes, hours or days')
    .option('--resolution <length>', 'how long the contact in a row lasts (default: the smallest gap)')
    .option('--repeat <days>', 'the days after which the recording starts again, or false')
    .addHelpText(
      'after',
      '\nExamples:\n  epiloom graph contacts.csv --weight hours --out contacts\n  epiloom graph flu.yaml --export flu.graphml',
    )
    .action(async (file: string, flags: GraphFlags) =>
      (await import('./graph.ts')).graphCommand(file, flags),
    );
}
