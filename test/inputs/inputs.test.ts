/** One suite, so that its parts load the plugins, start clang and make the sample designs only once. */
import './saved';
import './fuzz';
import './limits';
