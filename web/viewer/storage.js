/** Records in the browser's storage. Each has a version, and every later release must read every earlier one. */

const VERSION = 1;

/**
 * A record, unless it is missing, damaged or from a later release.
 * @param {string} key
 * @returns {Record<string, unknown> | null}
 */
export function load(key) {
  try {
    const record = JSON.parse(localStorage.getItem(`cfdg.${key}`) ?? "null");
    return record?.version === VERSION ? record : null;
  } catch {
    return null;
  }
}

/**
 * Stores a record, or removes it. Gives false if the storage is full or turned off.
 * @param {string} key
 * @param {object | null} record
 */
export function store(key, record) {
  try {
    if (record) localStorage.setItem(`cfdg.${key}`, JSON.stringify({ version: VERSION, ...record }));
    else localStorage.removeItem(`cfdg.${key}`);
    return true;
  } catch {
    return false;
  }
}

/**
 * What follows a prefix in each key that has it.
 * @param {string} prefix
 */
export function keysAfter(prefix) {
  const start = `cfdg.${prefix}`;
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(start)).map((key) => key.slice(start.length));
  } catch {
    return [];
  }
}
