import { expose } from 'comlink';
import { LanguageService } from '@/lib/language/service';

expose(new LanguageService());
