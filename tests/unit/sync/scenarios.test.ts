import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { describeSyncScenarios } from './scenarios.ts';

describeSyncScenarios('sync with the stock server', startDwnServer);
