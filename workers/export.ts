import { serveTasks } from '../src/service/lanes/worker-side.js';
import { EXPORT_TASKS } from '../src/service/tasks/export-tasks.js';

export default serveTasks(EXPORT_TASKS);
