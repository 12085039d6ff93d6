/** Internal: how cells become features and classes. These records are saved with a model. */
package tensorlogit.input.encoding;
