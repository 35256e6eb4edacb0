"""For each DXF file named, prints a line of JSON: the entities of its model space, as ezdxf reads them."""
import gc
import json
import sys

import ezdxf
from ezdxf import recover


def original_record(document, insert):
    """That of a dynamic block, if the insert shows a form of one."""
    if insert.has_extension_dict:
        link = insert.get_extension_dict().get("AcDbBlockRepresentation", {}).get("AcDbRepData")
        if link is not None:
            return document.entitydb[link.xtags.subclasses[1].get_first_value(340)]
    record = document.block_records.get(insert.dxf.name)
    if record.has_xdata("AcDbBlockRepBTag"):
        return document.entitydb.get(record.get_xdata("AcDbBlockRepBTag").get_first_value(1005)) or record
    return record


def true_name(document, insert):
    if insert.dxf.name not in document.block_records:
        return insert.dxf.name
    record = original_record(document, insert)
    if record.dxf.name.startswith("*") and record.has_xdata("AcDbDynamicBlockTrueName"):
        return record.get_xdata("AcDbDynamicBlockTrueName").get_first_value(1000)
    return record.dxf.name


def value_of(attribute):
    if attribute.has_embedded_mtext_entity:
        return attribute.plain_mtext()
    return ezdxf.decode_dxf_unicode(attribute.plain_text())


def describe(document, entity):
    facts = {"id": entity.dxf.handle, "type": entity.dxftype()}
    if facts["type"] == "INSERT":
        facts["block"] = ezdxf.decode_dxf_unicode(true_name(document, entity))
        facts["attributes"] = [[each.dxf.tag, value_of(each)] for each in entity.attribs]
    return facts


def is_invisible(entity):
    return entity.dxf.is_supported("invisible") and entity.dxf.invisible


# Looking for cycles among a drawing's entities takes much of the time.
gc.disable()
for path in sys.argv[1:]:
    try:
        document = ezdxf.readfile(path)
    except ezdxf.DXFError:
        document, _ = recover.readfile(path)
    entities = [entity for entity in document.modelspace() if not is_invisible(entity)]
    # ezdxf folds the further columns of an older MTEXT, which are entities of their own, into the first.
    for entity in list(entities):
        if entity.dxftype() == "MTEXT" and entity.has_columns:
            entities += [column for column in entity.columns.linked_columns if column not in entities]
    print(json.dumps([describe(document, entity) for entity in entities]))
