import {
  ArrowUpRight,
  BadgeCheck,
  Blocks,
  BookUser,
  CloudUpload,
  FileText,
  History,
  House,
  Landmark,
  type LucideIcon,
  ScanSearch,
  Settings,
  Terminal,
  Users,
} from 'lucide-react';
import type { ComponentType } from 'react';
import { AppsScreen } from '../apps/apps-screen.tsx';
import { DeveloperScreen } from '../apps/developer/developer-screen.tsx';
import { ConnectScreen } from '../apps/relay-connect/connect-screen.tsx';
import { CredentialsScreen } from '../credentials/credentials-screen.tsx';
import { OfferScreen } from '../credentials/offers/offer-screen.tsx';
import { RequestScreen } from '../credentials/requests/request-screen.tsx';
import { IdentitiesScreen } from '../identities/identities-screen.tsx';
import { InspectorScreen } from '../identities/inspector/inspector-screen.tsx';
import { LinkScreen } from '../links/link-screen.tsx';
import { ActivityScreen } from '../payments/activity-screen.tsx';
import { ProvidersScreen } from '../payments/providers-screen.tsx';
import { SendScreen } from '../payments/send-screen.tsx';
import { RecordsScreen } from '../records/records-screen.tsx';
import { PeopleScreen } from '../sharing/people-screen.tsx';
import { ConflictsScreen } from '../sync/conflicts-screen.tsx';
import { ServersScreen } from '../sync/servers-screen.tsx';
import { HomeScreen } from './home/home-screen.tsx';
import { SettingsScreen } from './settings-screen.tsx';

export interface Screen {
  /** The screen also gets every route below this one, and matches those itself, by their full paths. */
  path: string;
  component: ComponentType;
  menu?: { group: string; label: string; icon: LucideIcon };
}

export const SCREENS: Screen[] = [
  { path: '/', component: HomeScreen, menu: { group: '', label: 'Home', icon: House } },
  { path: '/send', component: SendScreen, menu: { group: 'Money', label: 'Send', icon: ArrowUpRight } },
  {
    path: '/activity',
    component: ActivityScreen,
    menu: { group: 'Money', label: 'Activity', icon: History },
  },
  {
    path: '/providers',
    component: ProvidersScreen,
    menu: { group: 'Money', label: 'Providers', icon: Landmark },
  },
  {
    path: '/identities',
    component: IdentitiesScreen,
    menu: { group: 'You', label: 'Identities', icon: Users },
  },
  {
    path: '/credentials',
    component: CredentialsScreen,
    menu: { group: 'You', label: 'Credentials', icon: BadgeCheck },
  },
  { path: '/people', component: PeopleScreen, menu: { group: 'You', label: 'People', icon: BookUser } },
  { path: '/apps', component: AppsScreen, menu: { group: 'Data', label: 'Apps', icon: Blocks } },
  { path: '/records', component: RecordsScreen, menu: { group: 'Data', label: 'Records', icon: FileText } },
  {
    path: '/servers',
    component: ServersScreen,
    menu: { group: 'Data', label: 'Backup servers', icon: CloudUpload },
  },
  {
    path: '/settings',
    component: SettingsScreen,
    menu: { group: 'More', label: 'Settings', icon: Settings },
  },
  {
    path: '/inspector',
    component: InspectorScreen,
    menu: { group: 'More', label: 'Inspector', icon: ScanSearch },
  },
  {
    path: '/developer',
    component: DeveloperScreen,
    menu: { group: 'More', label: 'Developer', icon: Terminal },
  },
  { path: '/conflicts', component: ConflictsScreen },
  { path: '/connect', component: ConnectScreen },
  { path: '/link', component: LinkScreen },
  { path: '/offer', component: OfferScreen },
  { path: '/present', component: RequestScreen },
];

export function screenAt(location: string): Screen | undefined {
  return SCREENS.find(({ path }) => location === path || location.startsWith(`${path}/`));
}
