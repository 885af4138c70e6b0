import { chmodSync, cpSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { DockerfileParser } from 'dockerfile-ast';
import { copySources, run, userEnvironment } from './tools.js';

/** A stage of the Dockerfile, with a folder in place of its file system. */
export interface Stage {
  root: string;
  workdir: string;
  env: NodeJS.ProcessEnv;
  user: string;
  entrypoint: string[];
  command: string[];
}

/** Carries out the Dockerfile below `folder`, with this machine's Node in place of the base image. */
export async function buildImage(folder: string): Promise<Stage> {
  const context = join(folder, 'context');
  await copySources(context);
  chmodSync(folder, 0o755);
  const stages = new Map<string, Stage>();
  let stage!: Stage;

  for (const instruction of DockerfileParser.parse(
    readFileSync(join(context, 'Dockerfile'), 'utf8'),
  ).getInstructions()) {
    const text = instruction.getArgumentsContent()!;
    const words = text.split(/\s+/);
    switch (instruction.getKeyword()) {
      case 'FROM': {
        const name = words[2] ?? 'final';
        const root = join(folder, name);
        stage = { root, workdir: root, env: userEnvironment(), user: '0:0', entrypoint: [], command: [] };
        stages.set(name, stage);
        break;
      }
      case 'WORKDIR':
        stage.workdir = join(stage.root, text);
        mkdirSync(stage.workdir, { recursive: true });
        break;
      case 'COPY': {
        const from = /--from=(\S+)/.exec(instruction.getTextContent())?.[1];
        const source = from ? stages.get(from)!.root : context;
        for (const path of words.slice(0, -1)) copy(join(source, path), join(stage.workdir, words.at(-1)!));
        break;
      }
      case 'RUN':
        await run('sh', ['-c', text], { cwd: stage.workdir, env: stage.env });
        break;
      case 'ENV': {
        const [name, value] = text.split('=');
        stage.env[name] = value
          .replace(/^\//, `${stage.root}/`)
          .replace(/\$(\w+)/g, (_, used) => stage.env[used]!);
        break;
      }
      case 'USER':
        stage.user = text;
        break;
      case 'ENTRYPOINT':
        stage.entrypoint = JSON.parse(text);
        break;
      case 'CMD':
        stage.command = JSON.parse(text);
        break;
      case 'ARG':
      case 'EXPOSE':
        break;
      default:
        throw new Error(`cannot carry out ${instruction.getTextContent()}`);
    }
  }
  return stage;
}

/** As Docker does: a folder's contents are copied, and a file goes into a target that ends in a slash. */
function copy(source: string, target: string): void {
  const intoFolder = statSync(source).isFile() && target.endsWith('/');
  cpSync(source, intoFolder ? join(target, basename(source)) : target, {
    recursive: true,
    verbatimSymlinks: true,
  });
}
