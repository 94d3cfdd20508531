package tidemark.oracle;

import java.lang.reflect.Field;

/** Reaches the private fields of Flink's objects, where there is no getter or setter. */
public final class Fields {
    private Fields() {}

    public static Object read(Object target, String... path) throws ReflectiveOperationException {
        for (String name : path) target = find(target, name).get(target);
        return target;
    }

    public static void write(Object target, String name, Object value) throws ReflectiveOperationException {
        find(target, name).set(target, value);
    }

    static Field find(Object target, String name) throws NoSuchFieldException {
        for (Class<?> type = target.getClass(); type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (!field.getName().equals(name)) continue;
                field.setAccessible(true);
                return field;
            }
        }
        throw new NoSuchFieldException(target.getClass().getName() + "." + name);
    }
}
