// Installs the programs that `npm run bench` measures, and builds tclrun.
import { setUp } from './set-up.js';

setUp(['tcl', 'tcllib', 'opensta', 'environment-modules']);
