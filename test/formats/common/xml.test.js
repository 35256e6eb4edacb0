import t from 'tap';
import { elementsAt, parseXml, streamXml } from '#src/formats/common/xml.js';

const XML = '<d:Page xmlns:d="x"><d:Paper d:name="Größe &amp; é"/><Other/></d:Page>';

t.test('every way of saving a document reads the same', async (t) => {
  const wide = (text) => Buffer.from(text, 'utf16le');
  const forms = {
    plain: Buffer.from(XML),
    marked: Buffer.from(`\ufeff<?xml version="1.0"?>${XML}`),
    'ending in NUL': Buffer.from(`${XML}\r\n\0`),
    'Windows-1252': Buffer.from(XML, 'latin1'),
    'UTF-16': wide(`\ufeff${XML}`),
    'UTF-16, unmarked': wide(XML),
    'UTF-16, big-endian': wide(`\ufeff${XML}`).swap16(),
  };
  for (const [form, bytes] of Object.entries(forms)) {
    t.strictSame(
      elementsAt(parseXml(bytes), 'Paper').map(({ attributes }) => attributes.name),
      ['Größe & é'],
      form,
    );
  }
});

t.test('entities that a document declares are not expanded', async (t) => {
  t.equal(parseXml(Buffer.from('<!DOCTYPE a [<!ENTITY e "boom">]><a b="&e;"/>')).attributes.b, '&e;');
});

t.test('a handler hears what comes before a fault', async (t) => {
  const heard = [];
  const handler = { open: (name) => heard.push(name), close() {} };
  t.throws(() => streamXml(Buffer.from('<a><b/><c'), handler), /damaged: unclosed tag/);
  t.strictSame(heard, ['a', 'b']);
  t.throws(() => parseXml(Buffer.alloc(0), 'The manifest'), /The manifest is damaged/);
  t.throws(() => parseXml(Buffer.from('<a>'.repeat(1000))), /256 levels/);
});
